#include "bench/subdivide.h"

#include "base/memory.h"

/* Each edge is cut in three, so that neighbours meet. That allows nine or eleven pieces, never ten,
 * so triangles take the two in turn. */
enum { POINT_COUNT = 11, MOST_PIECES = 11 };
static const float NINTHS[POINT_COUNT][3] = {{9, 0, 0}, {6, 3, 0}, {3, 6, 0}, {0, 9, 0},
                                             {6, 0, 3}, {3, 3, 3}, {0, 6, 3}, {3, 0, 6},
                                             {0, 3, 6}, {0, 0, 9}, {7, 1, 1}};
/* The first piece is also the last three together. */
static const uint8_t PIECES[MOST_PIECES + 1][3] = {{0, 1, 4}, {1, 2, 5},  {2, 3, 6},  {1, 5, 4},
                                                   {2, 6, 5}, {4, 5, 7},  {5, 6, 8},  {5, 8, 7},
                                                   {7, 8, 9}, {0, 1, 10}, {1, 4, 10}, {4, 0, 10}};

static Vec3 blend(const float ninths[3], Vec3 a, Vec3 b, Vec3 c)
{
    return vec3_add_scaled(vec3_add_scaled(vec3_scale(a, ninths[0] / 9.0f), b, ninths[1] / 9.0f), c,
                           ninths[2] / 9.0f);
}

static Vec2 blend_uvs(const float ninths[3], Vec2 a, Vec2 b, Vec2 c)
{
    const Vec3 uv = blend(ninths, (Vec3){a.x, a.y, 0}, (Vec3){b.x, b.y, 0}, (Vec3){c.x, c.y, 0});
    return (Vec2){uv.x, uv.y};
}

static Vec3 xyz(Vec4 v) { return (Vec3){v.x, v.y, v.z}; }

static void add_point(const Mesh *from, const uint32_t corners[3], const float ninths[3], Mesh *to)
{
    const size_t a = corners[0], b = corners[1], c = corners[2], i = to->vertex_count++;
    const Vec4 *tangents = from->tangents;
    const Vec3 tangent = blend(ninths, xyz(tangents[a]), xyz(tangents[b]), xyz(tangents[c]));
    to->positions[i] = blend(ninths, from->positions[a], from->positions[b], from->positions[c]);
    to->normals[i] =
        vec3_normalize(blend(ninths, from->normals[a], from->normals[b], from->normals[c]));
    to->tangents[i] = (Vec4){tangent.x, tangent.y, tangent.z, tangents[a].w};
    to->uvs[0][i] = blend_uvs(ninths, from->uvs[0][a], from->uvs[0][b], from->uvs[0][c]);
}

static void cut_triangle(const Mesh *mesh, const UvLayout *layout, size_t triangle, Mesh *fine,
                         UvLayout *fine_layout)
{
    const size_t first = fine->vertex_count, odd = triangle % 2;
    const Vec2 *uvs = layout->corners + 3 * triangle;
    for (size_t point = 0; point < POINT_COUNT - 1 + odd; point++)
        add_point(mesh, mesh->indices + 3 * triangle, NINTHS[point], fine);
    for (size_t piece = odd; piece < (odd ? MOST_PIECES + 1 : MOST_PIECES - 2); piece++) {
        const size_t i = fine->triangle_count++;
        fine->materials[i] = mesh->materials[triangle];
        fine_layout->charts[i] = layout->charts[triangle];
        for (size_t corner = 0; corner < 3; corner++) {
            const size_t point = PIECES[piece][corner];
            fine->indices[3 * i + corner] = (uint32_t)(first + point);
            fine_layout->corners[3 * i + corner] = blend_uvs(NINTHS[point], uvs[0], uvs[1], uvs[2]);
        }
    }
}

bool subdivide_tenfold(Mesh *mesh, UvLayout *layout, Error *err)
{
    const size_t points = POINT_COUNT * mesh->triangle_count, pieces = 10 * mesh->triangle_count;
    Mesh fine = {.bounds = mesh->bounds};
    UvLayout fine_layout = {.mesh = layout->mesh, .chart_count = layout->chart_count};
    const bool ok =
        ALLOCATE(fine.positions, points, err) && ALLOCATE(fine.normals, points, err) &&
        ALLOCATE(fine.tangents, points, err) && ALLOCATE(fine.uvs[0], points, err) &&
        ALLOCATE(fine.indices, 3 * pieces, err) && ALLOCATE(fine.materials, pieces, err) &&
        ALLOCATE(fine_layout.corners, 3 * pieces, err) && ALLOCATE(fine_layout.charts, pieces, err);
    for (size_t i = 0; ok && i < mesh->triangle_count; i++)
        cut_triangle(mesh, layout, i, &fine, &fine_layout);
    fine_layout.triangle_count = (uint32_t)fine.triangle_count;
    mesh_free(mesh);
    free(layout->corners);
    free(layout->charts);
    *mesh = fine;
    *layout = fine_layout;
    return ok;
}

#include "scene/primitives.h"

#include "base/memory.h"

enum { SPHERE_SEGMENTS = 64, SPHERE_RINGS = 32 };

const char *const PRIMITIVE_NAMES[] = {"plane", "box", "sphere", NULL};

static void add_vertex(Mesh *mesh, Vec3 position, Vec3 normal, Vec2 uv)
{
    mesh->positions[mesh->vertex_count] = position;
    mesh->normals[mesh->vertex_count] = normal;
    mesh->uvs[0][mesh->vertex_count++] = uv;
    mesh->bounds = bounds_add(mesh->bounds, position);
}

static void add_triangle(Mesh *mesh, uint32_t a, uint32_t b, uint32_t c)
{
    uint32_t *corners = &mesh->indices[3 * mesh->triangle_count++];
    corners[0] = a;
    corners[1] = b;
    corners[2] = c;
}

/* A unit square, `offset` along its normal, that shows a whole texture the right way round. */
static void add_square(Mesh *mesh, Vec3 normal, Vec3 right, float offset)
{
    static const Vec2 CORNERS[] = {{0, 0}, {0, 1}, {1, 1}, {1, 0}};
    const Vec3 down = vec3_cross(right, normal);
    const uint32_t first = (uint32_t)mesh->vertex_count;
    for (size_t i = 0; i < COUNT_OF(CORNERS); i++) {
        const Vec3 across = vec3_add_scaled(vec3_scale(normal, offset), right, CORNERS[i].x - 0.5f);
        add_vertex(mesh, vec3_add_scaled(across, down, CORNERS[i].y - 0.5f), normal, CORNERS[i]);
    }
    add_triangle(mesh, first, first + 1, first + 2);
    add_triangle(mesh, first, first + 2, first + 3);
}

static void add_plane(Mesh *mesh) { add_square(mesh, (Vec3){0, 1, 0}, (Vec3){1, 0, 0}, 0.0f); }

static void add_box(Mesh *mesh)
{
    static const Vec3 NORMAL_AND_RIGHT[][2] = {
        {{1, 0, 0}, {0, 0, -1}}, {{-1, 0, 0}, {0, 0, 1}}, {{0, 1, 0}, {1, 0, 0}},
        {{0, -1, 0}, {1, 0, 0}}, {{0, 0, 1}, {1, 0, 0}},  {{0, 0, -1}, {-1, 0, 0}},
    };
    for (size_t i = 0; i < COUNT_OF(NORMAL_AND_RIGHT); i++)
        add_square(mesh, NORMAL_AND_RIGHT[i][0], NORMAL_AND_RIGHT[i][1], 0.5f);
}

/* The vertices of a pole, and those on both sides of the seam, have identical positions. */
static Vec3 sphere_normal(uint32_t ring, uint32_t segment)
{
    if (ring == 0 || ring == SPHERE_RINGS)
        return (Vec3){0, ring == 0 ? 1.0f : -1.0f, 0};
    const double polar = M_PI * ring / SPHERE_RINGS;
    const double around = 2 * M_PI * (segment % SPHERE_SEGMENTS) / SPHERE_SEGMENTS;
    return (Vec3){(float)(-sin(polar) * sin(around)), (float)cos(polar),
                  (float)(-sin(polar) * cos(around))};
}

static void add_sphere(Mesh *mesh)
{
    enum { ROW = SPHERE_SEGMENTS + 1 };
    for (uint32_t ring = 0; ring <= SPHERE_RINGS; ring++)
        for (uint32_t segment = 0; segment < ROW; segment++) {
            const Vec3 normal = sphere_normal(ring, segment);
            add_vertex(mesh, vec3_scale(normal, 0.5f), normal,
                       (Vec2){(float)segment / SPHERE_SEGMENTS, (float)ring / SPHERE_RINGS});
        }
    for (uint32_t ring = 0; ring < SPHERE_RINGS; ring++)
        for (uint32_t above = ring * ROW; above < ring * ROW + SPHERE_SEGMENTS; above++) {
            if (ring + 1 < SPHERE_RINGS)
                add_triangle(mesh, above, above + ROW, above + ROW + 1);
            if (ring > 0)
                add_triangle(mesh, above, above + ROW + 1, above + 1);
        }
}

bool primitive_create(Primitive primitive, Mesh *out, Error *err)
{
    static const struct {
        void (*add)(Mesh *mesh);
        size_t vertices, triangles;
    } SHAPES[] = {
        {add_plane, 4, 2},
        {add_box, 24, 12},
        {add_sphere, (SPHERE_SEGMENTS + 1) * (SPHERE_RINGS + 1),
         2 * SPHERE_SEGMENTS * (SPHERE_RINGS - 1)},
    };
    const size_t vertices = SHAPES[primitive].vertices, triangles = SHAPES[primitive].triangles;
    *out = (Mesh){.name = memory_format(err, "%s", PRIMITIVE_NAMES[primitive]),
                  .bounds = bounds_empty()};
    if (!out->name || !ALLOCATE(out->positions, vertices, err) ||
        !ALLOCATE(out->normals, vertices, err) || !ALLOCATE(out->uvs[0], vertices, err) ||
        !ALLOCATE(out->indices, 3 * triangles, err) || !ALLOCATE(out->materials, triangles, err)) {
        mesh_free(out);
        return false;
    }
    SHAPES[primitive].add(out);
    return true;
}

/* A transmissionTexture mostly tells the panes of an atlas from their frames. Those are separate
 * pieces of a mesh, so one value for each piece keeps them apart. */
#include "formats/gltf/material.h"

enum { SAMPLES_A_SIDE = 8 }; /* a triangle gets the square of this */

void glass_apply(const GltfGlass *glass, float share, Material *material)
{
    material->transmission = glass->factor * share;
    material->is_glass_in_model = true;
    material->albedo = vec3_mul(
        glass->albedo, vec3_lerp(vec3_splat(1.0f), glass->attenuation, material->transmission));
}

/* NULL unless the triangle's material has a transmissionTexture. */
static GltfGlass *textured_glass(const Gltf *gltf, const Mesh *mesh, size_t triangle)
{
    const uint32_t material = mesh->materials[triangle];
    return material < gltf->glass_capacity && gltf->glasses[material].thumbnail.rgba
               ? &gltf->glasses[material]
               : NULL;
}

static size_t wrap_to_pixel(double coordinate, Wrap wrap, uint32_t size)
{
    const double inside = wrap == WRAP_REPEAT   ? coordinate - floor(coordinate)
                          : wrap == WRAP_MIRROR ? fabs(remainder(coordinate, 2))
                                                : coordinate;
    return (size_t)fmin(fmax(inside * size, 0), size - 1);
}

static double red_at(const GltfGlass *glass, double u, double v)
{
    const float(*m)[3] = glass->map.uv_matrix;
    const Image *image = &glass->thumbnail;
    const size_t x =
        wrap_to_pixel(m[0][0] * u + m[0][1] * v + m[0][2], glass->map.wrap_u, image->width);
    const size_t y =
        wrap_to_pixel(m[1][0] * u + m[1][1] * v + m[1][2], glass->map.wrap_v, image->height);
    return image->rgba[4 * (y * image->width + x)] / 255.0;
}

/* Samples the centres of the equal triangles that a regular grid cuts it into. */
static double triangle_mean(const GltfGlass *glass, const Mesh *mesh, const uint32_t corners[3])
{
    const Vec2 *uvs = mesh->uvs[glass->map.uv_set];
    if (!uvs)
        return red_at(glass, 0, 0);
    const Vec2 a = uvs[corners[0]], b = uvs[corners[1]], c = uvs[corners[2]];
    double sum = 0;
    for (int i = 0; i < SAMPLES_A_SIDE; i++)
        for (int k = 0; k < SAMPLES_A_SIDE; k++) {
            const bool is_folded = i + k >= SAMPLES_A_SIDE;
            const double s = (i + 1.0 / 3) / SAMPLES_A_SIDE, t = (k + 1.0 / 3) / SAMPLES_A_SIDE;
            const double p = is_folded ? 1 - s : s, q = is_folded ? 1 - t : t;
            sum += red_at(glass, a.x + p * (b.x - a.x) + q * (c.x - a.x),
                          a.y + p * (b.y - a.y) + q * (c.y - a.y));
        }
    return sum / (SAMPLES_A_SIDE * SAMPLES_A_SIDE);
}

/* A vertex, in a union-find forest. The sums are those of a root's whole piece. */
typedef struct {
    uint32_t parent;
    double area, transmitting_area;
} Piece;

static Piece *piece_of(Piece *pieces, uint32_t vertex)
{
    while (pieces[vertex].parent != vertex)
        vertex = pieces[vertex].parent = pieces[pieces[vertex].parent].parent;
    return &pieces[vertex];
}

static void measure_pieces(const Gltf *gltf, const Mesh *mesh, Piece *pieces)
{
    for (uint32_t i = 0; i < mesh->vertex_count; i++)
        pieces[i].parent = i;
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        const uint32_t root = piece_of(pieces, mesh->indices[i - i % 3])->parent;
        piece_of(pieces, mesh->indices[i])->parent = root;
    }
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const GltfGlass *glass = textured_glass(gltf, mesh, i);
        const uint32_t *corners = &mesh->indices[3 * i];
        if (!glass)
            continue;
        const Vec3 *p = mesh->positions;
        const Vec3 n = vec3_cross(vec3_sub(p[corners[1]], p[corners[0]]),
                                  vec3_sub(p[corners[2]], p[corners[0]]));
        const double area = sqrt((double)n.x * n.x + (double)n.y * n.y + (double)n.z * n.z);
        Piece *piece = piece_of(pieces, corners[0]);
        piece->area += area;
        piece->transmitting_area += area * triangle_mean(glass, mesh, corners);
    }
}

/* The copies keep the name, so that --set reaches them all. */
static bool material_at_level(SceneBuilder *builder, GltfGlass *glass, int level, uint32_t *index,
                              Error *err)
{
    if (glass->levels[level] == 0) {
        const Material original = builder->scene->materials[*index];
        Material *copy = builder_add_material(builder, original.name, err);
        if (!copy)
            return false;
        char *name = copy->name;
        *copy = original;
        copy->name = name;
        glass_apply(glass, (float)level / GLASS_LEVELS, copy);
        glass->levels[level] = (uint32_t)builder->scene->material_count;
    }
    *index = glass->levels[level] - 1;
    return true;
}

bool gltf_split_glass(Gltf *gltf, Mesh *mesh, Error *err)
{
    size_t first = 0;
    while (first < mesh->triangle_count && !textured_glass(gltf, mesh, first))
        first++;
    if (first == mesh->triangle_count)
        return true;
    Piece *pieces;
    if (!ALLOCATE(pieces, mesh->vertex_count, err))
        return false;
    measure_pieces(gltf, mesh, pieces);
    bool ok = true;
    for (size_t i = first; ok && i < mesh->triangle_count; i++) {
        GltfGlass *glass = textured_glass(gltf, mesh, i);
        const Piece *piece = piece_of(pieces, mesh->indices[3 * i]);
        /* A piece without an area gives NaN, and so the whole factor. */
        const int level =
            (int)(fmin(piece->transmitting_area / piece->area, 1) * GLASS_LEVELS + 0.5);
        if (glass && level < GLASS_LEVELS)
            ok = material_at_level(gltf->builder, glass, level, &mesh->materials[i], err);
    }
    free(pieces);
    return ok;
}

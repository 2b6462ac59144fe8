#include "unwrap/surface.h"

#include "base/memory.h"

#include <string.h>

/* Vertices are welded on a grid whose cell is the smaller of these: too small to show in a
 * lightmap, and for a mesh near the origin well above the rounding error of a float. */
#define WELD_TEXELS 0x1p-8
#define WELD_SHARE_OF_SIZE 0x1p-16
/* FLT_EPSILON. A triangle whose height is below this share of its coordinates is degenerate. */
#define ROUNDING_ERROR 0x1p-23

static double triangle_area(Vec3 a, Vec3 b, Vec3 c, Vec3 *normal)
{
    const double u[3] = {(double)b.x - a.x, (double)b.y - a.y, (double)b.z - a.z};
    const double v[3] = {(double)c.x - a.x, (double)c.y - a.y, (double)c.z - a.z};
    const double x = u[1] * v[2] - u[2] * v[1], y = u[2] * v[0] - u[0] * v[2],
                 z = u[0] * v[1] - u[1] * v[0];
    const double length = sqrt(x * x + y * y + z * z);
    *normal = length > 0 ? (Vec3){x / length, y / length, z / length} : (Vec3){0};
    return length / 2;
}

static void measure_triangle(Surface *surface, uint32_t t)
{
    const Vec3 *p = &surface->points[3 * t];
    float longest = 0, farthest = 0;
    for (uint32_t k = 0; k < 3; k++) {
        longest = max_float(surface_edge_length(surface, 3 * t + k), longest);
        farthest = max_float(vec3_largest(vec3_abs(p[k])), farthest);
    }
    const double area = triangle_area(p[0], p[1], p[2], &surface->normals[t]);
    surface->areas[t] = 2 * area > ROUNDING_ERROR * farthest * longest ? (float)area : 0;
    surface->area += surface->areas[t];
}

typedef struct {
    int64_t at[3];
} Cell;

static Cell cell_of(Vec3 p, double cells_per_texel)
{
    Cell cell;
    for (int axis = 0; axis < 3; axis++) {
        /* An arbitrary offset keeps round coordinates off cell borders, where rounding splits
         * them. */
        const double x = vec3_axis(p, axis) * cells_per_texel + 0.371;
        cell.at[axis] = fabs(x) < 0x1p62 ? (int64_t)x - (x < 0) : 0;
    }
    return cell;
}

static size_t cell_hash(Cell cell)
{
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        hash = (hash ^ (uint64_t)cell.at[axis]) * 0x9E3779B97F4A7C15u;
        hash ^= hash >> 32;
    }
    return hash;
}

/* Welds by spatial hashing. A welded vertex is identified by the first corner that falls on it. */
static bool weld(Surface *surface, const float *triangle_scales, float size, Error *err)
{
    const size_t corner_count = 3 * surface->triangle_count;
    const double reach = size * WELD_SHARE_OF_SIZE;
    const double cells_per_texel = 1 / (reach > 0 && reach < WELD_TEXELS ? reach : WELD_TEXELS);
    size_t slot_count = 4;
    while (slot_count < corner_count + corner_count / 2)
        slot_count *= 2;
    uint32_t *slots; /* open addressing: a corner's index plus one, or 0 if empty */
    if (!ALLOCATE(slots, slot_count, err))
        return false;
    for (uint32_t c = 0; c < corner_count; c++) {
        const Cell cell = cell_of(surface->points[c], cells_per_texel);
        size_t slot = cell_hash(cell) & (slot_count - 1);
        for (; slots[slot]; slot = (slot + 1) & (slot_count - 1)) {
            const Cell other = cell_of(surface->points[slots[slot] - 1], cells_per_texel);
            if (memcmp(&cell, &other, sizeof cell) == 0 &&
                (!triangle_scales ||
                 triangle_scales[c / 3] == triangle_scales[(slots[slot] - 1) / 3]))
                break;
        }
        if (!slots[slot])
            slots[slot] = c + 1;
        surface->vertices[c] = slots[slot] - 1;
    }
    free(slots);
    return true;
}

static bool index_corners(Surface *surface, Error *err)
{
    const size_t corner_count = 3 * surface->triangle_count;
    uint32_t *keys;
    if (!ALLOCATE(keys, corner_count, err))
        return false;
    for (size_t c = 0; c < corner_count; c++)
        keys[c] = surface->areas[c / 3] > 0 ? surface->vertices[c] : NO_INDEX;
    const bool ok = groups_build(keys, corner_count, corner_count, &surface->corners_at, err);
    free(keys);
    return ok;
}

bool surface_build(const Mesh *mesh, const Transform *to_texels, const float *triangle_scales,
                   Surface *out, Error *err)
{
    const size_t count = mesh->triangle_count;
    *out = (Surface){mesh, transform_for_normals(to_texels), .triangle_count = count};
    if (!ALLOCATE(out->points, 3 * count, err) || !ALLOCATE(out->vertices, 3 * count, err) ||
        !ALLOCATE(out->normals, count, err) || !ALLOCATE(out->areas, count, err))
        return false;
    const Vec3 centre = bounds_centre(mesh->bounds);
    Bounds bounds = bounds_empty();
    for (uint32_t t = 0; t < count; t++) {
        for (uint32_t c = 3 * t; c < 3 * t + 3; c++) {
            const Vec3 p = vec3_sub(mesh->positions[mesh->indices[c]], centre);
            out->points[c] = vec3_scale(transform_direction(to_texels, p),
                                        triangle_scales ? triangle_scales[t] : 1);
            bounds = bounds_add(bounds, out->points[c]);
        }
        measure_triangle(out, t);
    }
    return weld(out, triangle_scales, vec3_largest(bounds_size(bounds)), err) &&
           index_corners(out, err);
}

void surface_free(Surface *surface)
{
    free(surface->points);
    free(surface->vertices);
    groups_free(&surface->corners_at);
    free(surface->normals);
    free(surface->areas);
    *surface = (Surface){0};
}

Vec3 surface_shading_normal(const Surface *surface, uint32_t corner)
{
    const Vec3 normal = surface->mesh->normals[surface->mesh->indices[corner]];
    return vec3_normalize(transform_direction(&surface->normal_transform, normal));
}

float surface_edge_length(const Surface *surface, uint32_t corner)
{
    return vec3_distance(surface->points[corner], surface->points[corner_next(corner)]);
}

bool charts_renumber(Charts *charts, size_t triangle_count, Error *err)
{
    uint32_t *numbers; /* each chart's new number plus one, or 0 */
    if (!ALLOCATE(numbers, triangle_count, err))
        return false;
    charts->count = 0;
    for (size_t t = 0; t < triangle_count; t++) {
        const uint32_t name = charts->of_triangle[t];
        if (name == NO_INDEX)
            continue;
        if (!numbers[name])
            numbers[name] = ++charts->count;
        charts->of_triangle[t] = numbers[name] - 1;
    }
    free(numbers);
    return true;
}

void charts_free(Charts *charts)
{
    free(charts->of_triangle);
    free(charts->corners);
    *charts = (Charts){0};
}

#include "bake/realtime/sites.h"

#include "base/memory.h"
#include "unwrap/plane.h"

/* In texels. A lookup reads a texel from up to a diagonal away. */
#define LOOKUP_REACH 1.42f
#define ROUNDING 0.01f

/* Candidates aim at a texel's centre and its quarters, and keep off the edges of triangles, where
 * other surfaces meet them. The second hugs the edge, for faces that barely stick out of a wall. */
static const struct {
    Vec2 offset;
    float clearance;
} TARGETS[SITE_CANDIDATES] = {{{0, 0}, 0.15f},           {{0, 0}, 0.02f},
                              {{-0.35f, -0.35f}, 0.15f}, {{0.35f, 0.35f}, 0.15f},
                              {{0.35f, -0.35f}, 0.15f},  {{-0.35f, 0.35f}, 0.15f}};

typedef struct {
    GpuSurfacePoint points[SITE_CANDIDATES];
    float gaps[SITE_CANDIDATES]; /* from each target to its point */
    bool is_read;
} Candidates;

typedef struct {
    Vec2 edges[2];
} Shape;

static Vec2 shape_point(const Shape *shape, Vec2 uv)
{
    return (Vec2){shape->edges[0].x * uv.x + shape->edges[1].x * uv.y,
                  shape->edges[0].y * uv.x + shape->edges[1].y * uv.y};
}

static float distance_between(Vec2 a, Vec2 b)
{
    return (float)sqrt(uv_dot(uv_sub(a, b), uv_sub(a, b)));
}

static Vec2 uv_lerp(Vec2 a, Vec2 b, float t)
{
    return (Vec2){lerp_float(a.x, b.x, t), lerp_float(a.y, b.y, t)};
}

/* The barycentrics of the triangle's point nearest to `target`, given from its first corner. */
static Vec2 nearest_weights(const Shape *shape, Vec2 target, float *gap)
{
    static const Vec2 CORNERS[] = {{0, 0}, {1, 0}, {0, 1}, {0, 0}};
    const double area = uv_cross(shape->edges[0], shape->edges[1]);
    Vec2 best = {0};
    *gap = 0;
    if (area != 0) {
        best = (Vec2){uv_cross(target, shape->edges[1]) / area,
                      uv_cross(shape->edges[0], target) / area};
        if (best.x >= 0 && best.y >= 0 && best.x + best.y <= 1)
            return best;
    }
    *gap = INFINITY;
    for (int i = 0; i < 3; i++) {
        const Vec2 from = shape_point(shape, CORNERS[i]);
        const Vec2 edge = uv_sub(shape_point(shape, CORNERS[i + 1]), from);
        const float t =
            (float)(uv_dot(uv_sub(target, from), edge) / fmax(uv_dot(edge, edge), 1e-30));
        const Vec2 uv = uv_lerp(CORNERS[i], CORNERS[i + 1], clamp_float(t, 0, 1));
        const float distance = distance_between(shape_point(shape, uv), target);
        if (distance < *gap) {
            *gap = distance;
            best = uv;
        }
    }
    return best;
}

static void try_triangle(const Shape *shape, uint32_t primitive, Vec2 centre, Candidates *best)
{
    const Vec2 middle = {1.0f / 3, 1.0f / 3};
    for (int i = 0; i < SITE_CANDIDATES; i++) {
        float gap;
        const Vec2 target = {centre.x + TARGETS[i].offset.x, centre.y + TARGETS[i].offset.y};
        Vec2 uv = nearest_weights(shape, target, &gap);
        if (i == 0 && !(gap < LOOKUP_REACH))
            return;
        if (best->is_read && !(gap < best->gaps[i]))
            continue;
        const float room = distance_between(shape_point(shape, uv), shape_point(shape, middle));
        uv = uv_lerp(uv, middle, TARGETS[i].clearance / max_float(room, 2 * TARGETS[i].clearance));
        best->points[i] = (GpuSurfacePoint){primitive, {uv.x, uv.y}};
        best->gaps[i] = gap;
    }
    best->is_read = true;
}

static void rasterise_triangle(const GpuLightmapTriangle *triangle, uint32_t primitive,
                               AtlasSize atlas, Candidates *all)
{
    const Shape shape = {{{triangle->edges[0][0], triangle->edges[0][1]},
                          {triangle->edges[1][0], triangle->edges[1][1]}}};
    const Vec2 corner = {triangle->corner[0] - 0.5f, triangle->corner[1] - 0.5f};
    const UvBox box =
        box_add_triangle(box_empty(), (Vec2[]){{0, 0}, shape.edges[0], shape.edges[1]});
    const uint32_t left = max_float(corner.x + box.min.x + ROUNDING, 0),
                   top = max_float(corner.y + box.min.y + ROUNDING, 0);
    const uint32_t right = clamp_float(ceilf(corner.x + box.max.x - ROUNDING), 0, atlas.width - 1),
                   bottom =
                       clamp_float(ceilf(corner.y + box.max.y - ROUNDING), 0, atlas.height - 1);
    for (uint32_t y = top; y <= bottom; y++)
        for (uint32_t x = left; x <= right; x++)
            try_triangle(&shape, primitive, uv_sub((Vec2){x, y}, corner),
                         &all[y * atlas.width + x]);
}

bool sites_list(const TraceGeometry *geometry, AtlasSize atlas, SiteList *sites, Error *err)
{
    const size_t texel_count = (size_t)atlas.width * atlas.height;
    Candidates *all;
    *sites = (SiteList){0};
    if (!ALLOCATE(all, texel_count, err))
        return false;
    for (uint32_t i = 0; trace_next_lightmapped(geometry, &i); i++) {
        const GpuLightmapTriangle triangle = trace_lightmap_triangle(geometry, i);
        rasterise_triangle(&triangle, i, atlas, all);
    }
    const bool ok = ALLOCATE(sites->texels, texel_count, err) &&
                    ALLOCATE(sites->of_texel, texel_count, err) &&
                    ALLOCATE(sites->candidates, texel_count * SITE_CANDIDATES, err);
    for (uint32_t texel = 0; ok && texel < texel_count; texel++) {
        sites->of_texel[texel] = all[texel].is_read ? (uint32_t)sites->count : NO_SITE;
        if (!all[texel].is_read)
            continue;
        for (int i = 0; i < SITE_CANDIDATES; i++)
            sites->candidates[sites->count * SITE_CANDIDATES + i] = all[texel].points[i];
        sites->texels[sites->count++] = texel;
    }
    free(all);
    return ok;
}

void site_list_free(SiteList *sites)
{
    free(sites->texels);
    free(sites->candidates);
    free(sites->of_texel);
    *sites = (SiteList){0};
}

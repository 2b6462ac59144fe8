#include "unwrap/flatten.h"

#include "base/memory.h"
#include "unwrap/conformal.h"
#include "unwrap/overlap.h"
#include "unwrap/stretch.h"

#include <string.h>

#define COS_NEARLY_PLANAR 0.99f
#define COS_PLANAR 0.99999f
#define STRETCH_LIMIT 1.1
#define STARVED_SHARE_LIMIT 0.01
/* Texels of area. Stretch matters less in a chart this small, as it has few samples to misplace. */
#define SMALL_CHART 8.0
/* Two points this far apart in the chart can share a texel. */
#define SHARED_REACH 2.0f

typedef struct {
    Vec3 normal;
    float least_cosine; /* between that and a triangle's */
    double area, perimeter;
} Outline;

static Outline outline_of(const Patch *patch)
{
    const Surface *surface = patch->surface;
    Outline outline = {.least_cosine = 1};
    for (size_t i = 0; i < patch->count; i++) {
        const uint32_t t = patch->triangles[i];
        outline.normal = vec3_add_scaled(outline.normal, surface->normals[t], surface->areas[t]);
        outline.area += surface->areas[t];
        for (uint32_t edge = 3 * t; edge < 3 * t + 3; edge++)
            if (patch_ends_at(patch, edge))
                outline.perimeter += surface_edge_length(surface, edge);
    }
    outline.normal = vec3_normalize(outline.normal);
    for (size_t i = 0; i < patch->count; i++)
        outline.least_cosine = min_float(
            vec3_dot(outline.normal, surface->normals[patch->triangles[i]]), outline.least_cosine);
    return outline;
}

static void project(Patch *patch, Vec3 normal)
{
    const Vec3 *points = patch->surface->points;
    const Vec3 u = vec3_perpendicular(normal), v = vec3_cross(normal, u);
    const Vec3 origin = points[3 * patch->triangles[0]];
    for (size_t i = 0; i < 3 * patch->count; i++) {
        const uint32_t corner = patch_corner(patch, i);
        const Vec3 p = vec3_sub(points[corner], origin);
        patch->trial[corner] = (Vec2){vec3_dot(p, u), vec3_dot(p, v)};
    }
}

/* Scales the trial to the surface's area, unless it folds over or stretches too much. */
static bool accept_shape(Patch *patch)
{
    const Stretch stretch =
        stretch_measure(patch->surface, patch->trial, patch->triangles, patch->count);
    const double leeway = SMALL_CHART / (SMALL_CHART + stretch.area);
    if (!(stretch.mean < STRETCH_LIMIT + 0.3 * leeway) ||
        stretch.starved_area > (STARVED_SHARE_LIMIT + 0.3 * leeway) * stretch.area)
        return false;
    const float scale = sqrt(stretch.area / stretch.flat_area);
    double folded = 0;
    for (size_t i = 0; i < patch->count; i++) {
        Vec2 *corners = &patch->trial[3 * patch->triangles[i]];
        for (int k = 0; k < 3; k++)
            corners[k] = (Vec2){corners[k].x * scale, corners[k].y * scale};
        folded += max_float(-uv_signed_area(corners), 0);
    }
    return folded < min_float(1e-5 * stretch.area, 0.01f);
}

/* With no fold inside, a chart can only come to cover itself from its rim. */
static bool rim_overlaps(const Patch *patch, double area, bool *found, Error *err)
{
    uint32_t *rim;
    size_t count = 0;
    if (!ALLOCATE(rim, patch->count, err))
        return false;
    for (size_t i = 0; i < patch->count; i++) {
        const uint32_t c = 3 * patch->triangles[i];
        if (patch_ends_at(patch, c) || patch_ends_at(patch, c + 1) || patch_ends_at(patch, c + 2))
            rim[count++] = c / 3;
    }
    const float depth = min_float(2e-3 * sqrt(area), 0.01f);
    const bool ok = overlap_find(patch->trial, rim, count, depth, found, err);
    free(rim);
    return ok;
}

typedef struct {
    Vec2 flat;
    Vec3 point;
} RimPoint;

static bool far_apart_on_surface(const void *context, uint32_t a, uint32_t b)
{
    const RimPoint *rim = context;
    const Vec2 step = uv_sub(rim[a].flat, rim[b].flat);
    return vec3_distance(rim[a].point, rim[b].point) > 1.5 + 1.5 * sqrt(uv_dot(step, step));
}

static size_t sample_edge(const Patch *patch, uint32_t edge, RimPoint *out)
{
    const uint32_t end = corner_next(edge);
    const Vec2 from = patch->trial[edge], to = patch->trial[end];
    const size_t count = 1 + (size_t)min_float(surface_edge_length(patch->surface, edge), 4096);
    for (size_t i = 0; out && i < count; i++) {
        const float t = (float)i / count;
        out[i] =
            (RimPoint){{lerp_float(from.x, to.x, t), lerp_float(from.y, to.y, t)},
                       vec3_lerp(patch->surface->points[edge], patch->surface->points[end], t)};
    }
    return count;
}

/* A point for each texel of the rim. Only counts them if `out` is NULL. */
static size_t sample_rim(const Patch *patch, RimPoint *out)
{
    size_t count = 0;
    for (size_t i = 0; i < 3 * patch->count; i++) {
        const uint32_t edge = patch_corner(patch, i);
        if (patch_ends_at(patch, edge))
            count += sample_edge(patch, edge, out ? out + count : NULL);
    }
    return count;
}

/* One turn of a spiral ramp does not overlap, yet its two ends would share texels. */
static bool rim_bleeds(const Patch *patch, bool *found, Error *err)
{
    const size_t count = sample_rim(patch, NULL);
    RimPoint *rim = NULL;
    BoxedItem *items = NULL;
    const bool ok = ALLOCATE(rim, count, err) && ALLOCATE(items, count, err);
    if (ok) {
        sample_rim(patch, rim);
        const float half = SHARED_REACH * 0.75f; /* the chart may yet be turned by 45 degrees */
        for (uint32_t i = 0; i < count; i++) {
            const Vec2 p = rim[i].flat;
            items[i] = (BoxedItem){{{p.x - half, p.y - half}, {p.x + half, p.y + half}}, i};
        }
        *found = overlap_any_pair(items, count, far_apart_on_surface, rim);
    }
    free(rim);
    free(items);
    return ok;
}

static bool judge(Patch *patch, const Outline *outline, bool *flat, Error *err)
{
    bool faulty = !accept_shape(patch);
    const bool ok =
        (faulty || rim_overlaps(patch, outline->area, &faulty, err)) &&
        (faulty || outline->least_cosine > COS_PLANAR || rim_bleeds(patch, &faulty, err));
    *flat = !faulty;
    return ok;
}

static bool try_conformal(Patch *patch, const Outline *outline, bool *flat, Error *err)
{
    /* A hemisphere has half the squared perimeter of a disc of its area. Less is hopeless. */
    const bool open = outline->perimeter * outline->perimeter > 0.4 * 4 * PI * outline->area;
    const bool curved = outline->least_cosine < COS_NEARLY_PLANAR;
    bool solved = false;
    if (!open || !curved)
        return true;
    return conformal_map(patch, &solved, err) && (!solved || judge(patch, outline, flat, err));
}

bool flatten_patch(Patch *patch, Vec2 *corners, bool *flat, Error *err)
{
    const Outline outline = outline_of(patch);
    *flat = patch->count == 1;
    if (*flat)
        project(patch, patch->surface->normals[patch->triangles[0]]);
    else if (!try_conformal(patch, &outline, flat, err))
        return false;
    if (!*flat && outline.least_cosine > 0) {
        project(patch, outline.normal);
        if (!judge(patch, &outline, flat, err))
            return false;
    }
    for (size_t i = 0; *flat && i < patch->count; i++) {
        const uint32_t c = 3 * patch->triangles[i];
        memcpy(&corners[c], &patch->trial[c], 3 * sizeof *corners);
    }
    return true;
}

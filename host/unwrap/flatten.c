#include "unwrap/flatten.h"

#include "base/memory.h"
#include "unwrap/conformal.h"
#include "unwrap/overlap.h"
#include "unwrap/stretch.h"

#include <string.h>

/* Within 8 degrees of one plane, projection stretches by at most 1%, so no conformal map is
 * solved. */
#define COS_NEARLY_PLANAR 0.99f
/* Within a quarter of a degree, distances in the chart are those on the surface, so nothing
 * bleeds. */
#define COS_PLANAR 0.99999f
/* The mean L2 stretch and the undersampled share of the area that a chart may have. Tighter limits
 * give more even texels, but more seams and more padding. */
#define STRETCH_LIMIT 1.1
#define UNDERSAMPLED_SHARE_LIMIT 0.01
/* In texels of area. Both limits rise by up to 0.3 for charts of about this size or less, where a
 * further seam costs more than uneven texels do. */
#define SMALL_CHART 8.0
/* A bilinear lookup reads a texel each way, so two points this far apart can read the same one. */
#define SHARED_REACH 2.0f

typedef struct {
    Vec3 normal;
    float least_cosine; /* between that mean normal and a triangle's */
    double area, perimeter;
} Shape;

static Shape shape_of(const ChartCandidate *candidate)
{
    const Surface *surface = candidate->surface;
    Shape shape = {.least_cosine = 1};
    for (size_t i = 0; i < candidate->count; i++) {
        const uint32_t t = candidate->triangles[i];
        shape.normal = vec3_add_scaled(shape.normal, surface->normals[t], surface->areas[t]);
        shape.area += surface->areas[t];
        for (uint32_t edge = 3 * t; edge < 3 * t + 3; edge++)
            if (candidate_is_boundary(candidate, edge))
                shape.perimeter += surface_edge_length(surface, edge);
    }
    shape.normal = vec3_normalize(shape.normal);
    for (size_t i = 0; i < candidate->count; i++)
        shape.least_cosine = min_float(
            vec3_dot(shape.normal, surface->normals[candidate->triangles[i]]), shape.least_cosine);
    return shape;
}

static void project(ChartCandidate *candidate, Vec3 normal)
{
    const Vec3 *points = candidate->surface->points;
    const Vec3 u = vec3_perpendicular(normal), v = vec3_cross(normal, u);
    const Vec3 origin = points[3 * candidate->triangles[0]];
    for (size_t i = 0; i < 3 * candidate->count; i++) {
        const uint32_t corner = candidate_corner(candidate, i);
        const Vec3 p = vec3_sub(points[corner], origin);
        candidate->trial[corner] = (Vec2){vec3_dot(p, u), vec3_dot(p, v)};
    }
}

/* Scales the trial UVs to the surface's area. Fails if they stretch too much, or if flipped
 * triangles cover more than rounding explains. */
static bool accept_shape(ChartCandidate *candidate)
{
    const Stretch stretch = stretch_measure(candidate->surface, candidate->trial,
                                            candidate->triangles, candidate->count);
    const double leeway = SMALL_CHART / (SMALL_CHART + stretch.area);
    if (!(stretch.mean < STRETCH_LIMIT + 0.3 * leeway) ||
        stretch.undersampled_area > (UNDERSAMPLED_SHARE_LIMIT + 0.3 * leeway) * stretch.area)
        return false;
    const float scale = sqrt(stretch.area / stretch.flat_area);
    double folded = 0;
    for (size_t i = 0; i < candidate->count; i++) {
        Vec2 *corners = &candidate->trial[3 * candidate->triangles[i]];
        for (int k = 0; k < 3; k++)
            corners[k] = (Vec2){corners[k].x * scale, corners[k].y * scale};
        folded += max_float(-uv_signed_area(corners), 0);
    }
    return folded < min_float(1e-5 * stretch.area, 0.01f);
}

/* A chart without flipped triangles can overlap itself only if its boundary triangles do. */
static bool boundary_overlaps(const ChartCandidate *candidate, double area, bool *found, Error *err)
{
    uint32_t *boundary;
    size_t count = 0;
    if (!ALLOCATE(boundary, candidate->count, err))
        return false;
    for (size_t i = 0; i < candidate->count; i++) {
        const uint32_t c = 3 * candidate->triangles[i];
        if (candidate_is_boundary(candidate, c) || candidate_is_boundary(candidate, c + 1) ||
            candidate_is_boundary(candidate, c + 2))
            boundary[count++] = c / 3;
    }
    /* Neighbours cut into each other by rounding; allow that, up to a hundredth of a texel. */
    const float depth = min_float(2e-3 * sqrt(area), 0.01f);
    const bool ok = overlap_find(candidate->trial, boundary, count, depth, found, err);
    free(boundary);
    return ok;
}

typedef struct {
    Vec2 flat;
    Vec3 point;
} BoundaryPoint;

/* Whether they are much farther apart in space than in the chart. The margins allow for a stretch
 * of 1.5, and for light that spreads a texel and a half anyway. */
static bool far_apart_on_surface(const void *context, uint32_t a, uint32_t b)
{
    const BoundaryPoint *boundary = context;
    const Vec2 step = uv_sub(boundary[a].flat, boundary[b].flat);
    return vec3_distance(boundary[a].point, boundary[b].point) >
           1.5 + 1.5 * sqrt(uv_dot(step, step));
}

static size_t sample_edge(const ChartCandidate *candidate, uint32_t edge, BoundaryPoint *out)
{
    const uint32_t end = corner_next(edge);
    const Vec2 from = candidate->trial[edge], to = candidate->trial[end];
    const size_t count = 1 + (size_t)min_float(surface_edge_length(candidate->surface, edge), 4096);
    for (size_t i = 0; out && i < count; i++) {
        const float t = (float)i / count;
        out[i] = (BoundaryPoint){
            {lerp_float(from.x, to.x, t), lerp_float(from.y, to.y, t)},
            vec3_lerp(candidate->surface->points[edge], candidate->surface->points[end], t)};
    }
    return count;
}

/* Samples the boundary once per texel. Only counts the samples if `out` is NULL. */
static size_t sample_boundary(const ChartCandidate *candidate, BoundaryPoint *out)
{
    size_t count = 0;
    for (size_t i = 0; i < 3 * candidate->count; i++) {
        const uint32_t edge = candidate_corner(candidate, i);
        if (candidate_is_boundary(candidate, edge))
            count += sample_edge(candidate, edge, out ? out + count : NULL);
    }
    return count;
}

/* Finds light bleeding within a chart: distant parts of the surface that would read the same texel.
 * One turn of a spiral ramp does not overlap when flattened, yet its two ends touch. */
static bool boundary_bleeds(const ChartCandidate *candidate, bool *found, Error *err)
{
    const size_t count = sample_boundary(candidate, NULL);
    BoundaryPoint *boundary = NULL;
    BoxedItem *items = NULL;
    const bool ok = ALLOCATE(boundary, count, err) && ALLOCATE(items, count, err);
    if (ok) {
        sample_boundary(candidate, boundary);
        /* 0.75 is half of the square root of 2, rounded up: packing may rotate the chart by 45
         * degrees. */
        const float half = SHARED_REACH * 0.75f;
        for (uint32_t i = 0; i < count; i++) {
            const Vec2 p = boundary[i].flat;
            items[i] = (BoxedItem){{{p.x - half, p.y - half}, {p.x + half, p.y + half}}, i};
        }
        *found = overlap_any_pair(items, count, far_apart_on_surface, boundary);
    }
    free(boundary);
    free(items);
    return ok;
}

static bool validate(ChartCandidate *candidate, const Shape *shape, bool *flat, Error *err)
{
    bool faulty = !accept_shape(candidate);
    const bool ok =
        (faulty || boundary_overlaps(candidate, shape->area, &faulty, err)) &&
        (faulty || shape->least_cosine > COS_PLANAR || boundary_bleeds(candidate, &faulty, err));
    *flat = !faulty;
    return ok;
}

static bool try_conformal(ChartCandidate *candidate, const Shape *shape, bool *flat, Error *err)
{
    /* The isoperimetric ratio, perimeter^2 / (4 pi area), is 1 for a disc and 0.5 for a hemisphere.
     * A surface that is much more closed than that would stretch too much, so it is not solved. */
    const bool open = shape->perimeter * shape->perimeter > 0.4 * 4 * PI * shape->area;
    const bool curved = shape->least_cosine < COS_NEARLY_PLANAR;
    bool solved = false;
    if (!open || !curved)
        return true;
    return conformal_map(candidate, &solved, err) &&
           (!solved || validate(candidate, shape, flat, err));
}

bool flatten_candidate(ChartCandidate *candidate, Vec2 *corners, bool *flat, Error *err)
{
    const Shape shape = shape_of(candidate);
    *flat = candidate->count == 1;
    if (*flat)
        project(candidate, candidate->surface->normals[candidate->triangles[0]]);
    else if (!try_conformal(candidate, &shape, flat, err))
        return false;
    if (!*flat && shape.least_cosine > 0) {
        project(candidate, shape.normal);
        if (!validate(candidate, &shape, flat, err))
            return false;
    }
    for (size_t i = 0; *flat && i < candidate->count; i++) {
        const uint32_t c = 3 * candidate->triangles[i];
        memcpy(&corners[c], &candidate->trial[c], 3 * sizeof *corners);
    }
    return true;
}

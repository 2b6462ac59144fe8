/* Where a receiver lies in a shadow map, with its biases. */
#pragma once

#include "shade/receivers.h"
#include "shade/terminator.h"

/* Bounds the step towards a grazing light. */
#define LEAST_CLEARED_COSINE 0.125f

/* In texels from the map's corner, and as a depth. */
typedef struct {
    real x, y, depth;
} MapPoint;

/* A light that sets its own bias gets only that, as in Unity: no lift off the shadow terminator,
 * and no search for thin walls. */
INLINE bool has_automatic_bias(const GpuShadowView *view) { return view->clearance > 0.0f; }

/* The depth of a point that is moved some texels towards the light. */
INLINE real biased_depth(const GpuShadowView *view, real depth, real texels)
{
    const real bias = texels * view->texel_size;
    return view->projection.perspective ? depth + depth * bias : depth + bias;
}

/* `d` is from the view's origin. */
INLINE MapPoint project_to_map(const GpuShadowView *view, real3 d)
{
    const GpuProjection *projection = &view->projection;
    const real distance = dot3(d, LOAD3(projection->forward));
    const real depth =
        projection->perspective ? reciprocal(max_real(distance, projection->near)) : -distance;
    const real scale = projection->perspective ? depth : 1.0f;
    /* The clamps leave a point outside the map outside it, and keep it within an int. */
    return (MapPoint){
        clamp_real(dot3(d, LOAD3(projection->x)) * scale + projection->centre[0], -16.0f, 1e6f),
        clamp_real(dot3(d, LOAD3(projection->y)) * scale + projection->centre[1], -16.0f, 1e6f),
        biased_depth(view, depth, view->depth_bias)};
}

/* In the world. */
INLINE real texel_size_at(const GpuShadowView *view, real3 d)
{
    return view->projection.perspective
               ? view->texel_size * dot3(d, LOAD3(view->projection.forward))
               : (real)view->texel_size;
}

/* A patch's points from the view's origin, moved off the shadow terminator. */
INLINE real3 receiver_in_view(const GpuShadowView *view, const Receivers *r, uint i)
{
    const GpuProjection *projection = &view->projection;
    const real3 d = sub3(r->points[i].position, LOAD3(projection->origin));
    const ureal facet = r->surfaces[i].facet;
    if (!has_automatic_bias(view) || !any_lane((facet & FACET_HEIGHT_BITS) != 0))
        return d;
    const real3 from_light = projection->perspective ? normalize3(d) : LOAD3(projection->forward);
    return add3(d, terminator_offset(facet, scale3(from_light, -1.0f), texel_size_at(view, d)));
}

/* Where the filter reads. */
INLINE MapPoint map_point(const GpuShadowView *view, const Receivers *r, uint i)
{
    const real3 d = receiver_in_view(view, r, i);
    const real offset = view->normal_bias * texel_size_at(view, d);
    const real3 normal = r->surfaces[i].normal;
    MapPoint point = project_to_map(view, add_scaled3(d, normal, offset));
    /* A perspective view measures the step along its axis, so the ray has unit length along that.
     */
    const real cosine = view->projection.perspective
                            ? -dot3(d, normal) * point.depth
                            : -dot3(LOAD3(view->projection.forward), normal);
    point.depth = biased_depth(
        view, point.depth, view->clearance * reciprocal(max_real(cosine, LEAST_CLEARED_COSINE)));
    return point;
}

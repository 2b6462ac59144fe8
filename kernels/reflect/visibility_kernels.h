/* Rays that look at the scene's shape alone: to find rooms, and to measure the view of the sky. */
#pragma once

#include "reflect/gpu_hits.h"
#include "trace/traverse.h"

INLINE bool shows_inside(const TraceScene *scene, Hit hit)
{
    return hit.back && !hit.is_cutout && !material_at(scene, hit.point)->double_sided;
}

__kernel void cast_rays(PARAMETERS(TRACE_ARGUMENTS), __global const GpuRay *restrict rays,
                        uint count, __global GpuRayHit *restrict hits)
{
    const uint i = get_global_id(0);
    if (i >= count)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const Ray ray = {FLOAT3(rays[i].origin), FLOAT3(rays[i].direction), rays[i].length};
    const Hit hit = trace_closest(&scene, ray);
    float4 result = (float4)(0.0f, 0.0f, 0.0f, INFINITY);
    if (!is_miss(hit)) {
        const bool is_inside = shows_inside(&scene, hit) && !has_opposite_face(&scene, ray, hit);
        result = (float4)(triangle_at(&scene, hit.point).face_normal *
                              (hit.back && hit.is_glass ? -1.0f : 1.0f),
                          is_inside ? -hit.distance : hit.distance);
    }
    vstore4(result, i, (__global float *)hits);
}

/* Counts the rays that reach the sky, and gives that count over `enough`, at most 1. On a surface
 * they are cosine-weighted. Every point has the same rays, so the result has steps but no noise. */
__kernel void measure_sky(PARAMETERS(TRACE_ARGUMENTS), __global const GpuSkyPoint *restrict points,
                          uint count, uint ray_count, float enough,
                          __global float *restrict results)
{
    const uint i = get_global_id(0);
    if (i >= count)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const bool is_in_air = points[i].primitive == NO_TRIANGLE;
    Interaction at = {FLOAT3(points[i].place), (float3)(0.0f, 1.0f, 0.0f), (float3)0.0f};
    if (!is_in_air)
        at = interaction_at(
            &scene, point_on_primitive(&scene, points[i].primitive, FLOAT2(points[i].place)),
            false);
    const Basis basis = basis_about(at.normal);
    float escaped = 0.0f;
    uint insides = 0;
    for (uint k = 0; k < ray_count && escaped < enough; k++) {
        const float2 u = sobol_point(k, 0);
        const float3 d = from_basis(basis, is_in_air ? sphere_direction(u) : cosine_direction(u));
        const Ray ray = {at.position, mirror_above_face(at, d), FAR};
        const float share = trace_transmittance(&scene, ray, (RayFilter){0, 0, 0});
        escaped += share;
        /* A point whose first four rays all meet the inside of a solid is in it. */
        if (insides == k && share == 0.0f && !is_in_air) {
            const Hit hit = trace_closest(&scene, ray);
            insides += !is_miss(hit) && shows_inside(&scene, hit);
        }
        if (insides == 4)
            break;
    }
    results[i] = insides == 4 ? POINT_IS_BURIED : saturate(escaped / enough);
}

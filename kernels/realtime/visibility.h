/* A coarse texel's visibility mask: which cells round it are on its side of the walls. */
#pragma once

#include "realtime/gpu_transport.h"
#include "trace/traverse.h"

enum { VISIBILITY_RAYS = 64, MOST_BENDS = 6 };

/* In texels: from a site that is off its texel's centre to the farthest corner of its mask. */
#define VISIBILITY_RANGE 3.0f

/* In texels: a little over the diagonal of a mask's cell. */
#define CELL_DIAGONAL (3.0f / VISIBILITY_SIDE)

/* The step in world space that matches a step of `d` texels on the atlas. */
INLINE float3 step_along(const TraceScene *scene, SurfacePoint place, float2 d)
{
    const Triangle t = triangle_at(scene, place);
    const LightmapTriangle flat = lightmap_triangle_at(scene, place);
    const float2 first = flat.edges[0], second = flat.edges[1];
    return (t.edges[0] * cross2f(d, second) + t.edges[1] * cross2f(first, d)) /
           cross2f(first, second);
}

/* How far visibility extends into a wall, so that the cells which its face crosses count as seen. 0
 * if the wall is thinner than that, since its other side would get the wrong light. */
INLINE float depth_into_solid(const TraceScene *scene, Ray ray, Hit hit, float span)
{
    if (hit.back || material_at(scene, hit.point)->double_sided)
        return 0.0f;
    const float3 normal = triangle_at(scene, hit.point).face_normal;
    const float depth = span / max_real(-dot3f(ray.direction, normal), 0.2f);
    const Ray back_out = {ray.origin + ray.direction * (hit.distance + depth), -ray.direction,
                          depth + hit_margin(scene, hit)};
    return trace_transmittance(scene, back_out, (RayFilter){0, 0, BACK_FACES}) < 1.0f ? 0.0f
                                                                                      : depth;
}

/* How many texels a ray gets from the site. It bends where its own chart curves up before it. */
INLINE float measure_reach(const TraceScene *scene, __global const GpuPoint *point, float2 d)
{
    SurfacePoint place = point_on_primitive(scene, point->primitive, 0.0f);
    float3 position = FLOAT3(point->position);
    float reach = 0.0f;
#pragma nounroll
    for (int bends = 0; bends <= MOST_BENDS; bends++) {
        const float3 step = step_along(scene, place, d);
        const float length = length3f(step);
        const Ray ray = {position, step / length, (VISIBILITY_RANGE - reach) * length};
        if (!ray_is_valid(ray))
            break;
        const Hit hit = trace_closest(scene, ray);
        reach += hit.distance / length;
        if (is_miss(hit))
            break;
        if (hit.back || chart_at(scene, hit.point) != chart_at(scene, place))
            return reach + depth_into_solid(scene, ray, hit, CELL_DIAGONAL * length) / length;
        place = hit.point;
        position = interaction_at(scene, hit.point, false).position;
    }
    return reach;
}

INLINE bool is_within_reach(const float reaches[VISIBILITY_RAYS], float2 offset)
{
    const float turns = atan2_real(offset.y, offset.x) * (0.5f * M_1_PI_F) + 1.0f;
    const uint ray = (uint)(clamp_real(turns, 0.0f, 2.0f) * VISIBILITY_RAYS);
    return length2f(offset) <
           min_real(reaches[ray % VISIBILITY_RAYS], reaches[(ray + 1) % VISIBILITY_RAYS]);
}

/* A cell is visible only if all its corners are. `words` starts as zeros. */
INLINE void trace_visibility(const TraceScene *scene, __global const GpuPoint *point, int width,
                             __global uint *words)
{
    float reaches[VISIBILITY_RAYS];
#pragma nounroll
    for (int i = 0; i < VISIBILITY_RAYS; i++)
        reaches[i] = measure_reach(scene, point, on_circle((float)i / VISIBILITY_RAYS));
    const SurfacePoint place = point_on_primitive(scene, point->primitive, FLOAT2(point->uv));
    const float2 start = (float2)(point->texel % width, point->texel / width) - 0.5f -
                         atlas_position(lightmap_triangle_at(scene, place), place.uv);
    uint above = 0;
#pragma nounroll
    for (int y = 0; y <= VISIBILITY_SIDE; y++) {
        uint corners = 0;
#pragma nounroll
        for (int x = 0; x <= VISIBILITY_SIDE; x++)
            corners |=
                (uint)is_within_reach(reaches, start + (float2)(x, y) * (2.0f / VISIBILITY_SIDE))
                << x;
        const uint spans = corners & corners >> 1;
        if (y > 0)
            words[(y - 1) / 2] |= (spans & above) << (y - 1) % 2 * VISIBILITY_SIDE;
        above = spans;
    }
}

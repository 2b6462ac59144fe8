/* Finds which parts of the surface round a coarse texel are on its side of the walls. */
#pragma once

#include "bake/trace.h"
#include "realtime/gpu_transport.h"

enum { SIGHT_RAYS = 64, MOST_BENDS = 6 };

/* In texels: from a site that is off its texel's centre to the farthest corner of its sight. */
#define SIGHT_RANGE 3.0f

/* In texels: a little over the diagonal of a part. */
#define PART_SPAN (3.0f / SIGHT_SIDE)

/* What one texel along a direction on the sheet comes to in the triangle's plane. */
INLINE float3 step_along(const World *world, uint index, float2 d)
{
    __global const GpuTriangle *triangle = &world->triangles[index];
    __global const GpuPatch *patch = &world->patches[index];
    const float2 first = FLOAT2(patch->edges[0]), second = FLOAT2(patch->edges[1]);
    return (FLOAT3(triangle->edges[0]) * cross2f(d, second) +
            FLOAT3(triangle->edges[1]) * cross2f(first, d)) /
           cross2f(first, second);
}

/* How far sight may go on past a wall's face, so that the parts which the face crosses count as
 * seen. That is nowhere if the wall's other side is as near, for it would get the wrong light. */
INLINE float way_into_solid(const World *world, Ray ray, Hit hit, float span)
{
    if (hit.back || material_at(world, hit.spot)->double_sided)
        return 0.0f;
    const float3 normal = FLOAT3(world->triangles[hit.spot.triangle].face_normal);
    const float way = span / max_real(-dot3f(ray.direction, normal), 0.2f);
    const Ray back_out = {ray.origin + ray.direction * (hit.distance + way), -ray.direction,
                          way + hit_margin(world, hit)};
    return trace_transmittance(world, back_out, (Passage){0, 0, BACK_FACES}) < 1.0f ? 0.0f : way;
}

/* How many texels a ray gets from the site. It bends where its own chart curves up before it. */
INLINE float measure_reach(const World *world, __global const GpuPoint *point, float2 d)
{
    uint triangle = point->triangle;
    float3 position = FLOAT3(point->position);
    float reach = 0.0f;
#pragma nounroll
    for (int bends = 0; bends <= MOST_BENDS; bends++) {
        const float3 step = step_along(world, triangle, d);
        const float length = length3f(step);
        const Ray ray = {position, step / length, (SIGHT_RANGE - reach) * length};
        if (!ray_is_sound(ray))
            break;
        const Hit hit = trace_closest(world, ray);
        reach += hit.distance / length;
        if (hit.spot.triangle == NO_TRIANGLE)
            break;
        if (hit.back || world->patches[hit.spot.triangle].chart != world->patches[triangle].chart)
            return reach + way_into_solid(world, ray, hit, PART_SPAN * length) / length;
        triangle = hit.spot.triangle;
        position = surface_at(world, hit.spot, false).position;
    }
    return reach;
}

INLINE bool is_within_reach(const float reaches[SIGHT_RAYS], float2 offset)
{
    const float turns = atan2_real(offset.y, offset.x) * (0.5f * M_1_PI_F) + 1.0f;
    const uint ray = (uint)(clamp_real(turns, 0.0f, 2.0f) * SIGHT_RAYS);
    return length2f(offset) < min_real(reaches[ray % SIGHT_RAYS], reaches[(ray + 1) % SIGHT_RAYS]);
}

/* A part is in sight only if all its corners are. `sight` starts as zeros. */
INLINE void survey_sight(const World *world, __global const GpuPoint *point, int width,
                         __global uint *sight)
{
    float reaches[SIGHT_RAYS];
#pragma nounroll
    for (int i = 0; i < SIGHT_RAYS; i++)
        reaches[i] = measure_reach(world, point, on_circle((float)i / SIGHT_RAYS));
    const float2 start = (float2)(point->texel % width, point->texel / width) - 0.5f -
                         spot_on_sheet(&world->patches[point->triangle], FLOAT2(point->uv));
    uint above = 0;
#pragma nounroll
    for (int y = 0; y <= SIGHT_SIDE; y++) {
        uint corners = 0;
#pragma nounroll
        for (int x = 0; x <= SIGHT_SIDE; x++)
            corners |= (uint)is_within_reach(reaches, start + (float2)(x, y) * (2.0f / SIGHT_SIDE))
                       << x;
        const uint spans = corners & corners >> 1;
        if (y > 0)
            sight[(y - 1) / 2] |= (spans & above) << (y - 1) % 2 * SIGHT_SIDE;
        above = spans;
    }
}

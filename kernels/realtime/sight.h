/* Finds which parts of the surface round a coarse texel are on its side of the walls. */
#pragma once

#include "bake/trace.h"
#include "realtime/gpu_transport.h"

enum { SIGHT_RAYS = 64 };

/* In texels: from a site that is off its texel's centre to the farthest corner of its sight. */
#define SIGHT_RANGE 3.0f

/* How many texels each of a fan of rays gets along the site's triangle, taken as endless. */
INLINE void measure_reaches(const World *world, __global const GpuPoint *point,
                            float reaches[SIGHT_RAYS])
{
    __global const GpuTriangle *triangle = &world->triangles[point->triangle];
    __global const GpuPatch *patch = &world->patches[point->triangle];
    const float2 first = FLOAT2(patch->edges[0]), second = FLOAT2(patch->edges[1]);
#pragma nounroll
    for (int i = 0; i < SIGHT_RAYS; i++) {
        const float2 d = on_circle((float)i / SIGHT_RAYS);
        const float3 step = (FLOAT3(triangle->edges[0]) * cross2(d, second) +
                             FLOAT3(triangle->edges[1]) * cross2(first, d)) /
                            cross2(first, second);
        const float length = norm(step);
        const Ray ray = {FLOAT3(point->position), step / length, SIGHT_RANGE * length};
        reaches[i] = ray_is_sound(ray) ? trace_closest(world, ray).distance / length : 0.0f;
    }
}

INLINE bool is_within_reach(const float reaches[SIGHT_RAYS], float2 offset)
{
    const float turns = angle_of(offset.y, offset.x) * (0.5f * M_1_PI_F) + 1.0f;
    const uint ray = (uint)(clamped(turns, 0.0f, 2.0f) * SIGHT_RAYS);
    return norm2(offset) < lesser(reaches[ray % SIGHT_RAYS], reaches[(ray + 1) % SIGHT_RAYS]);
}

/* A part is in sight only if all its corners are. `sight` starts as zeros. */
INLINE void survey_sight(const World *world, __global const GpuPoint *point, int width,
                         __global uint *sight)
{
    float reaches[SIGHT_RAYS];
    measure_reaches(world, point, reaches);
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

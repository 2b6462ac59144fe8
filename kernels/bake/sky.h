/* The sky's radiance, and directions picked by it. An image is stored row by row with each row's
 * running share of samples in w, followed by the running share of the rows themselves. */
#pragma once

#include "bake/world.h"

typedef struct {
    float3 direction, radiance;
    float density; /* per steradian, given that the sky is sampled */
} SkySample;

INLINE float share_before(__global const float4 *run, uint i) { return i ? run[i - 1].w : 0.0f; }

INLINE SkySample sky_pixel(const World *world, uint x, uint y, float3 direction)
{
    const uint width = world->info.sky_width, height = world->info.sky_height;
    __global const float4 *row = world->sky + y * width, *rows = world->sky + height * width;
    const float share = (row[x].w - share_before(row, x)) * (rows[y].w - share_before(rows, y));
    const float sine = max_real(length2f(direction.xz), 1e-6f);
    return (SkySample){direction, row[x].xyz,
                       share * width * height / (2.0f * M_PI_F * M_PI_F * sine)};
}

INLINE SkySample sky_towards(const World *world, float3 d)
{
    const uint width = world->info.sky_width, height = world->info.sky_height;
    if (width == 0)
        return (SkySample){d, FLOAT3(world->info.ambient), 0.0f};
    const float u = 0.5f + atan2_real(d.x, -d.z) * (0.5f * M_1_PI_F) + world->info.sky_turn;
    const float v = atan2_real(length2f(d.xz), d.y) * M_1_PI_F;
    return sky_pixel(world, min((uint)(saturate(u - floor(u)) * width), width - 1),
                     min((uint)(saturate(v) * height), height - 1), d);
}

/* The entry that `u` falls in; `u` becomes its place within that entry. */
INLINE uint pick_from_run(__global const float4 *run, uint count, float *u)
{
    uint low = 0;
    for (uint left = count; left > 1; left -= left / 2)
        low += run[low + left / 2 - 1].w <= *u ? left / 2 : 0;
    const float before = share_before(run, low);
    *u = saturate((*u - before) / (run[low].w - before));
    return low;
}

INLINE SkySample sky_sample(const World *world, float2 u)
{
    const uint width = world->info.sky_width, height = world->info.sky_height;
    float down = u.x, across = u.y;
    const uint y = pick_from_run(world->sky + height * width, height, &down);
    const uint x = pick_from_run(world->sky + y * width, width, &across);
    const float turn = (x + across) / width - 0.5f - world->info.sky_turn;
    const float2 azimuth = on_circle(turn - floor(turn));
    const float2 polar = on_circle(0.5f * (y + down) / height);
    return sky_pixel(world, x, y, (float3)(polar.y * azimuth.y, polar.x, -polar.y * azimuth.x));
}

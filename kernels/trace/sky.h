/* The sky's radiance, and importance sampling of it. An image is stored row by row, with each row's
 * conditional CDF in w. The marginal CDF of the rows follows. */
#pragma once

#include "trace/scene.h"

typedef struct {
    float3 direction, radiance;
    float pdf; /* per steradian, given that the sky is sampled */
} SkySample;

INLINE float cdf_before(__global const float4 *cdf, uint i) { return i ? cdf[i - 1].w : 0.0f; }

INLINE SkySample sky_pixel(const TraceScene *scene, uint x, uint y, float3 direction)
{
    const uint width = scene->info.sky_width, height = scene->info.sky_height;
    __global const float4 *row = scene->sky + y * width, *rows = scene->sky + height * width;
    const float probability = (row[x].w - cdf_before(row, x)) * (rows[y].w - cdf_before(rows, y));
    const float sine = max_real(length2f(direction.xz), 1e-6f);
    return (SkySample){direction, row[x].xyz,
                       probability * width * height / (2.0f * M_PI_F * M_PI_F * sine)};
}

INLINE SkySample sky_lookup(const TraceScene *scene, float3 d)
{
    const uint width = scene->info.sky_width, height = scene->info.sky_height;
    if (width == 0)
        return (SkySample){d, FLOAT3(scene->info.ambient), 0.0f};
    const float u = 0.5f + atan2_real(d.x, -d.z) * (0.5f * M_1_PI_F) + scene->info.sky_turn;
    const float v = atan2_real(length2f(d.xz), d.y) * M_1_PI_F;
    return sky_pixel(scene, min((uint)(saturate(u - floor(u)) * width), width - 1),
                     min((uint)(saturate(v) * height), height - 1), d);
}

/* The entry that `u` falls in; `u` becomes its place within that entry. */
INLINE uint pick_from_cdf(__global const float4 *cdf, uint count, float *u)
{
    uint low = 0;
    for (uint left = count; left > 1; left -= left / 2)
        low += cdf[low + left / 2 - 1].w <= *u ? left / 2 : 0;
    const float before = cdf_before(cdf, low);
    *u = saturate((*u - before) / (cdf[low].w - before));
    return low;
}

INLINE SkySample sample_sky(const TraceScene *scene, float2 u)
{
    const uint width = scene->info.sky_width, height = scene->info.sky_height;
    float down = u.x, across = u.y;
    const uint y = pick_from_cdf(scene->sky + height * width, height, &down);
    const uint x = pick_from_cdf(scene->sky + y * width, width, &across);
    const float turn = (x + across) / width - 0.5f - scene->info.sky_turn;
    const float2 azimuth = on_circle(turn - floor(turn));
    const float2 polar = on_circle(0.5f * (y + down) / height);
    return sky_pixel(scene, x, y, (float3)(polar.y * azimuth.y, polar.x, -polar.y * azimuth.x));
}

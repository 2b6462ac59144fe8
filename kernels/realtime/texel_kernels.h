/* Turns the light that sites gathered into the coarse lightmap. */
#pragma once

#include "realtime/gpu_transport.h"
#include "realtime/sources.h"
#include "trace/sampling.h"

/* The largest difference between two sites that is smoothed at all: so many standard deviations of
 * their noise, with so many times the darker one for the surfels' noise, which is not measured. */
#define WIDEST_DEVIATIONS 2.8f
#define WIDEST_RATIO 0.8f

/* Variance-guided edge stopping for four texels: near 1 where noise explains the difference. */
INLINE float4 edge_weights(float4 own, float4 a, float4 b, float4 c, float4 d)
{
    /* Levels are sums of three channels. */
    const float4 level = own.x + own.y + own.z;
    const float4 levels =
        (float4)(a.x, b.x, c.x, d.x) + (float4)(a.y, b.y, c.y, d.y) + (float4)(a.z, b.z, c.z, d.z);
    const float4 variances = own.w + (float4)(a.w, b.w, c.w, d.w);
    const float4 step = levels - level, slack = WIDEST_RATIO * (levels < level ? levels : level);
    const float4 widest = square(3.0f * WIDEST_DEVIATIONS) * variances + slack * slack + 1e-30f;
    const float4 room = 1.0f - step * step / widest;
    return room > 0.0f ? room * room : 0.0f;
}

/* A bilateral filter pass. Direct light is added afterwards, having less noise and more detail. */
__kernel void smooth_sites(GpuReceivers receivers, __global const GpuSite *sites,
                           PARAMETERS(SOURCE_ARGUMENTS), __global const float4 *before,
                           __global float4 *after)
{
    const uint item = get_global_id(0);
    if (item >= receivers.count)
        return;
    __global const GpuSite *site = &sites[item];
    const float4 own = before[site->texel];
    const bool takes_all = IS_WALLED_IN(site);
    float4 sum = 0.0f, totals = 0.0f;
#pragma nounroll
    for (int i = 0; i < SITE_NEIGHBOURS && (takes_all || site->neighbours[i]); i += 4) {
        __global const uint *four = site->neighbours + i;
        const float4 a = before[four[0] & NEIGHBOUR_TEXEL], b = before[four[1] & NEIGHBOUR_TEXEL],
                     c = before[four[2] & NEIGHBOUR_TEXEL], d = before[four[3] & NEIGHBOUR_TEXEL];
        const float4 weights = convert_float4(as_int4(vload4(0, four) >> 24)) *
                               (takes_all ? (float4)1.0f : edge_weights(own, a, b, c, d));
        sum += (a * weights.x + b * weights.y) + (c * weights.z + d * weights.w);
        totals += weights;
    }
    sum /= max_real(totals.x + totals.y + totals.z + totals.w, 1.0f);
    const Sources sources = FROM_PARAMETERS(SOURCE_ARGUMENTS);
    const float3 direct = source_light(&sources, receivers.first_direct + item * sources.count, 1);
    /* A pass leaves about half the variance. */
    after[site->texel] = (float4)(sum.xyz + fmin(direct, BRIGHTEST), 0.5f * sum.w);
}

/* From 0 where one light is under a quarter of the other, to 1 from about three fifths. It is
 * gradual, so that nothing pops in a sequence. */
INLINE float similarity(float dark, float bright)
{
    return bright > 0.0f ? saturate(3.0f * dark / bright - 0.75f) : 1.0f;
}

/* Both sides of a wall read the texels beside it. If their light differs, adds a GpuWallTexel. */
__kernel void fix_site_leaks(uint count, __global const GpuSite *sites, int width, int height,
                             __global const float4 *before, __global float4 *after)
{
    const uint item = get_global_id(0);
    if (item >= count)
        return;
    __global const GpuSite *site = &sites[item];
    const float3 own = before[site->texel].xyz;
    const float level = mean3f(own);
    float3 darkest = own;
    float brightest = level;
    for (uint occluded = site->occluded; occluded; occluded &= occluded - 1) {
        const int i = lowest_bit(occluded),
                  texel = (int)site->texel + (i / 3 - 1) * width + i % 3 - 1;
        const float3 beyond = before[clamp(texel, 0, width * height - 1)].xyz;
        darkest = mean3f(beyond) < mean3f(darkest) ? beyond : darkest;
        brightest = max_real(mean3f(beyond), brightest);
    }
    const float kept = similarity(mean3f(darkest), level);
    /* A texel inside a wall holds the mean of both sides, so compare the two extremes. */
    const float trust = similarity(mean3f(darkest), brightest);
    after[site->texel] =
        (float4)(darkest + (own - darkest) * kept, trust < 1.0f ? item + 1.0f : 0.0f);
    if (!(trust < 1.0f))
        return;
    __global GpuWallTexel *wall =
        (__global GpuWallTexel *)(after + PADDED_TEXELS(width, height)) + item + 1;
    vstore3(own, 0, wall->light);
    wall->trust = trust;
    for (int i = 0; i < VISIBILITY_WORDS; i++)
        wall->visibility[i] = site->visibility[i];
}

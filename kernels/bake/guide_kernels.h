/* Turns the guides' histograms of radiance into CDFs. */
#pragma once

#include "bake/atlas.h"
#include "bake/guide.h"

#define MOMENT_RATIO 0.6f
#define DILATION 0.35f

INLINE float sum_of(float8 v)
{
    const float4 halved = v.lo + v.hi;
    return (halved.x + halved.y) + (halved.z + halved.w);
}

/* Cosine sampling is best for even light. So a guide is used only if rays have reached most of its
 * bins, and it would cut a sample's second moment to MOMENT_RATIO or less. */
INLINE bool is_worth_using(__global const float8 *rows)
{
    float8 sum = 0.0f, squares = 0.0f, seen = 0.0f;
    for (int y = 0; y < GUIDE_SIDE; y++) {
        sum += rows[y];
        squares += rows[y] * rows[y];
        seen += rows[y] > 0.0f ? (float8)1.0f : 0.0f;
    }
    return sum_of(seen) >= 0.6f * GUIDE_SIDE * GUIDE_SIDE &&
           square(sum_of(sum)) < MOMENT_RATIO * sum_of(seen) * sum_of(squares);
}

/* A bin gets at least DILATION of its brightest neighbour, since few rays may miss a light. */
__kernel void finish_guides(PASS_PARAMETERS, __global GpuGuide *guides)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    __global GpuGuide *guide = &guides[pass.item];
    __global float8 *rows = (__global float8 *)guide->bins;
    if (!is_worth_using(rows))
        return;
    float8 above = 0.0f;
    const float middle = 0.5f * (GUIDE_SIDE - 1);
    float total = 0.0f;
    for (int y = 0; y < GUIDE_SIDE; y++) {
        const float8 own = rows[y];
        const float8 near =
            fmax(fmax(own.s00123456, own.s12345677), fmax(above, rows[min(y + 1, GUIDE_SIDE - 1)]));
        rows[y] = fmax(own, DILATION * near);
        above = own;
        for (int x = 0; x < GUIDE_SIDE; x++) {
            __global float *bin = &guide->bins[y * GUIDE_SIDE + x];
            total += *bin / square(stretch_at(x - middle, y - middle).x);
            *bin = total;
        }
    }
    for (int y = 0; y < GUIDE_SIDE; y++) {
        rows[y] /= total;
        guide->rows[y] = rows[y].s7;
    }
}

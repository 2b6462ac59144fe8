/* The light straight from the keyed sources, at their colours in this frame. */
#pragma once

#include "bake/vectors.h"

#define GLOW_PARAMETERS                                                                            \
    __global const float *glows, __global const float *source_colors, uint source_count
#define GLOW_ARGUMENTS glows, source_colors, source_count

/* No frame can show more, and sums of it stay finite. */
#define BRIGHTEST 1e12f

INLINE float3 glow_at(GLOW_PARAMETERS, uint start, uint stride)
{
    float3 sum = 0.0f;
    for (uint i = 0; i < source_count; i++)
        sum += vload3(start + i * stride, glows) * vload3(i, source_colors);
    return sum;
}

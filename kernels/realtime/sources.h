/* The direct light of the keyed sources, at their colours in this frame. */
#pragma once

#include "common/arguments.h"
#include "realtime/gpu_transport.h"
#include "trace/vectors.h"

typedef struct {
    GROUP_FIELDS(SOURCE_ARGUMENTS)
} Sources;

/* No frame can show more, and sums of it stay finite. */
#define BRIGHTEST 1e12f

INLINE float3 source_light(const Sources *sources, uint start, uint stride)
{
    float3 sum = 0.0f;
    for (uint i = 0; i < sources->count; i++)
        sum += vload3(start + i * stride, sources->unit_light) * vload3(i, sources->colors);
    return sum;
}

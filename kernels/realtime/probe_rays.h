#pragma once

#include "trace/sampling.h"

/* All probes share one table of directions. Each mirrors it in its own way, so that neighbours do
 * not all miss the same bright point. */
INLINE float3 probe_mirror(uint probe)
{
    const uint bits = mix_bits(probe);
    return (float3)(bits & 1 ? -1.0f : 1.0f, bits & 2 ? -1.0f : 1.0f, bits & 4 ? -1.0f : 1.0f);
}

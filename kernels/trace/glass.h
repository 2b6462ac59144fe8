/* A path's choice at glass: to go straight on, or to scatter as at any other surface. */
#pragma once

#include "trace/traverse.h"

/* Chooses by how much light goes each way, and weights `throughput` to match. `scattered` is about
 * the share that the surface scatters; at 0 the path always goes on. */
INLINE bool passes_glass(const TraceScene *scene, Hit hit, float3 direction, float scattered,
                         float3 *throughput, uint *random)
{
    const float3 tint = transmittance_at(scene, hit.point, direction);
    const float probability = largest3f(tint) / max_real(largest3f(tint) + scattered, 1e-20f);
    const bool passes = random_next(random) < probability;
    *throughput *= passes ? tint / probability : (float3)(1.0f / (1.0f - probability));
    return passes;
}

/* The baker's closest-hit search, and nothing else. */
#undef LANES
#define LANES 1

#include "bake/bundle.h"

/* A ray is its origin and direction; a hit is its triangle and the bits of its distance. As in the
 * baker, a bundle's first work-item traces it. `count` is a whole number of bundles. */
__kernel void trace_rays(WORLD_PARAMETERS, uint count, __global const float *rays,
                         __global uint2 *hits)
{
    const uint first = get_global_id(0);
    if (first >= count || first % BUNDLE_RAYS)
        return;
    const World world = WORLD_FROM_PARAMETERS;
    Query queries[BUNDLE_RAYS];
    for (uint i = 0; i < BUNDLE_RAYS; i++) {
        __global const float *ray = rays + 6 * (first + i);
        queries[i].ray = (Ray){FLOAT3(ray), FLOAT3((ray + 3)), FAR};
    }
    bundle_closest(&world, queries, BUNDLE_RAYS);
    for (uint i = 0; i < BUNDLE_RAYS; i++)
        hits[first + i] = (uint2)(queries[i].hit.spot.triangle, as_uint(queries[i].hit.distance));
}

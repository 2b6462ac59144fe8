/* The baker's closest-hit search, and nothing else. */
#undef LANES
#define LANES 1

#include "bake/trace.h"

/* A ray is its origin and direction; a hit is its triangle and the bits of its distance. */
__kernel void trace_rays(WORLD_PARAMETERS, uint count, __global const float *rays,
                         __global uint2 *hits)
{
    const uint i = get_global_id(0);
    if (i >= count)
        return;
    const World world = WORLD_FROM_PARAMETERS;
    __global const float *ray = rays + 6 * i;
    const Hit hit = trace_closest(&world, (Ray){FLOAT3(ray), FLOAT3((ray + 3)), FAR});
    hits[i] = (uint2)(hit.spot.triangle, as_uint(hit.distance));
}

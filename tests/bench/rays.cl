/* The baker's closest-hit search, and nothing else. */
#undef LANES
#define LANES 1

#include "trace/stream.h"

/* A ray is its origin and direction; a hit is its triangle and the bits of its distance. As in the
 * baker, a stream's first work-item traces it. `count` is a whole number of streams. */
__kernel void trace_rays(PARAMETERS(TRACE_ARGUMENTS), uint count, __global const float *rays,
                         __global uint2 *hits)
{
    const uint first = get_global_id(0);
    if (first >= count || first % STREAM_RAYS)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    StreamRay queries[STREAM_RAYS];
    for (uint i = 0; i < STREAM_RAYS; i++) {
        __global const float *ray = rays + 6 * (first + i);
        queries[i].ray = (Ray){FLOAT3(ray), FLOAT3((ray + 3)), FAR};
    }
    stream_closest(&scene, queries, STREAM_RAYS);
    for (uint i = 0; i < STREAM_RAYS; i++)
        hits[first + i] = (uint2)(queries[i].hit.point.triangle, as_uint(queries[i].hit.distance));
}

/* The baker's two ways of tracing, on given rays. Like the baker, it is built at one lane. */
#undef LANES
#define LANES 1

#include "bake/trace.h"

/* A ray is an origin, a direction and a length. Its result is the nearest hit's distance, whether
 * that is a back face, and the share of light that gets along the whole ray. */
__kernel void test_rays(WORLD_PARAMETERS, uint count, __global const float *rays,
                        __global float *results)
{
    const uint i = get_global_id(0);
    if (i >= count)
        return;
    const World world = WORLD_FROM_PARAMETERS;
    const Ray ray = {FLOAT3(rays + 7 * i), FLOAT3(rays + 7 * i + 3), rays[7 * i + 6]};
    const Hit hit = trace_closest(&world, ray);
    results[3 * i] = hit.distance;
    results[3 * i + 1] = hit.back;
    results[3 * i + 2] = trace_transmittance(&world, ray, (Passage){0});
}

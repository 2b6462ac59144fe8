/* Closest-hit and shadow rays, built at one lane as the ray tracer always is. */
#undef LANES
#define LANES 1

#include "trace/traverse.h"

/* A ray is an origin, a direction and a length. Its result is the nearest hit's distance, whether
 * that is a back face, and the share of light that gets along the whole ray. */
__kernel void test_rays(PARAMETERS(TRACE_ARGUMENTS), uint count, __global const float *rays,
                        __global float *results)
{
    const uint i = get_global_id(0);
    if (i >= count)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const Ray ray = {FLOAT3(rays + 7 * i), FLOAT3(rays + 7 * i + 3), rays[7 * i + 6]};
    const Hit hit = trace_closest(&scene, ray);
    results[3 * i] = hit.distance;
    results[3 * i + 1] = hit.back;
    results[3 * i + 2] = trace_transmittance(&scene, ray, (RayFilter){0});
}

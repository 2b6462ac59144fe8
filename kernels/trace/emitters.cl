/* The mean radiance of each emissive triangle, so that emitters can be picked by their power. */
#undef LANES
#define LANES 1

#include "trace/emitters.h"

/* A poor estimate costs noise, never bias. */
enum { EMISSION_SAMPLES = 16 };

__kernel void measure_emitters(PARAMETERS(TRACE_ARGUMENTS), uint count,
                               __global const uint *primitives, __global float *radiances)
{
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const uint item = get_global_id(0);
    if (item >= count)
        return;
    SurfacePoint point = point_on_primitive(&scene, primitives[item], 0.0f);
    float sum = 0.0f;
    for (uint i = 0; i < EMISSION_SAMPLES; i++) {
        point.uv = sample_triangle(sobol_point(i, 0));
        sum += mean3f(emission_at(&scene, point, false)) * coverage_at(&scene, point);
    }
    radiances[item] = sum / EMISSION_SAMPLES;
}

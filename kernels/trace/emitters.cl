/* The mean radiance of each emissive triangle, so that emitters can be picked by their power. */
#undef LANES
#define LANES 1

#include "trace/emitters.h"

enum { LEAST_SAMPLES = 16, MOST_SAMPLES = 1 << 16 };

/* One or more for each texel that emission_at reads, so that no lamp in a dark map is missed. */
INLINE uint sample_count(const TraceScene *scene, SurfacePoint point)
{
    __global const GpuMaterial *material = material_at(scene, point);
    if (!HAS_MAPS || !has_map(material, MAP_EMISSION))
        return LEAST_SAMPLES;
    return (uint)clamp(2.0f * bounce_cells(lightmap_triangle_at(scene, point)),
                       (float)LEAST_SAMPLES, (float)MOST_SAMPLES);
}

__kernel void measure_emitters(PARAMETERS(TRACE_ARGUMENTS), uint count,
                               __global const uint *primitives, __global float *radiances)
{
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const uint item = get_global_id(0);
    if (item >= count)
        return;
    SurfacePoint point = point_on_primitive(&scene, primitives[item], 0.0f);
    const uint samples = sample_count(&scene, point);
    float sum = 0.0f;
    for (uint i = 0; i < samples; i++) {
        point.uv = sample_triangle(sobol_point(i, 0));
        sum += mean3f(emission_at(&scene, point, false)) * coverage_at(&scene, point);
    }
    radiances[item] = sum / samples;
}

/* A screen-space shadow map: one light's PCF result at each pixel, before strength and fade. */
#include "lighting/attenuation.h"
#include "shade/shadow_lookup.h"

/* The sky, and points that the light cannot reach anyway, get 1. */
KERNEL_BODY void shadow_run(__global const GpuFrame *frame, __global const GpuLiveLight *live,
                            const ShadowMaps *maps, __global const float *depths,
                            __global const uint *planes, Run run, __global float *image)
{
    Receivers r;
    begin_receivers(&r, frame, run, depths, planes, true);
    PixelSet wanted;
    select_covered(&r, &wanted);
    FOR_PATCHES (i, wanted.patches)
        wanted.lanes[i] &=
            light_reaches(light_arrival(&live->light, r.points[i].position), r.surfaces[i].normal);
    real visibility[RUN_PATCHES];
    FOR_PATCHES (i, ALL_PATCHES)
        visibility[i] = 1.0f;
    shadow_lookup(maps, live, frame, &r, UNCLASSIFIED, &wanted, visibility);
    FOR_PATCHES (i, ALL_PATCHES)
        LANES_AT(real, image, run.index + i * LANES) = visibility[i];
}

__kernel void screen_shadow(__global const GpuFrame *restrict frame,
                            __global const GpuLiveLight *restrict lights, uint light,
                            PARAMETERS(SHADOW_ARGUMENTS), __global const float *restrict depths,
                            __global const uint *restrict planes, __global float *restrict image)
{
    const Run run = OWN_RUN(frame->extent);
    if (run.index >= frame->extent.pixel_count)
        return;
    const ShadowMaps maps = FROM_PARAMETERS(SHADOW_ARGUMENTS);
    shadow_run(frame, lights + light, &maps, depths, planes, run, image);
}

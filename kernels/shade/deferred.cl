/* Lights a G-buffer. */
#include "shade/direct_light.h"

KERNEL_BODY void shade_run(__global const GpuFrame *restrict frame,
                           __global const float *sky_texels, const LiveLights *restrict scene,
                           __global const float *depths, __global const uint *planes, Run run,
                           __global uint *restrict colors)
{
    Receivers receivers;
    open_receivers(&receivers, frame, run, depths, planes, true);
    light_receivers(scene, frame, &receivers, frame->light_buffer == LIGHT_BUFFER_LDR);
    store_receivers(&receivers, frame, sky_texels, colors);
}

__kernel void shade_deferred(__global const GpuFrame *restrict frame,
                             __global const float *restrict sky_texels, LIGHT_PARAMETERS,
                             __global const float *restrict depths,
                             __global const uint *restrict planes, __global uint *restrict colors)
{
    const Run run = OWN_RUN(frame->extent);
    if (run.index >= frame->extent.pixel_count)
        return;
    const LiveLights scene = LIGHTS_FROM_PARAMETERS;
    shade_run(frame, sky_texels, &scene, depths, planes, run, colors);
}

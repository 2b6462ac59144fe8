/* Lights a G-buffer. */
#include "shade/direct_light.h"

KERNEL_BODY void shade_run(__global const GpuFrame *restrict frame,
                           __global const float *sky_texels, const LiveLights *restrict lights,
                           const ShadowMaps *restrict maps, __global const float *depths,
                           __global const uint *planes, Run run, __global uint *restrict colors)
{
    Receivers receivers;
    begin_receivers(&receivers, frame, run, depths, planes, true);
    light_receivers(lights, maps, frame, &receivers, frame->light_buffer == LIGHT_BUFFER_LDR);
    store_receivers(&receivers, frame, sky_texels, colors);
}

__kernel void shade_deferred(PARAMETERS(FRAME_ARGUMENTS), PARAMETERS(LIGHT_ARGUMENTS),
                             PARAMETERS(SHADOW_ARGUMENTS), __global const float *restrict depths,
                             __global const uint *restrict planes, __global uint *restrict colors)
{
    const FrameInputs inputs = FROM_PARAMETERS(FRAME_ARGUMENTS);
    const Run run = own_shaded_run(inputs.frame, inputs.positions);
    if (run.index >= inputs.frame->extent.pixel_count)
        return;
    const LiveLights lights = FROM_PARAMETERS(LIGHT_ARGUMENTS);
    const ShadowMaps maps = FROM_PARAMETERS(SHADOW_ARGUMENTS);
    shade_run(inputs.frame, inputs.sky_texels, &lights, &maps, depths, planes, run, colors);
}

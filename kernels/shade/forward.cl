/* Lights pixels straight from a visibility buffer. */
#include "lighting/glass.h"
#include "shade/direct_light.h"
#include "shade/material.h"

KERNEL_BODY void shade_run(__global const GpuFrame *restrict frame,
                           __global const float *sky_texels, const Geometry *restrict geometry,
                           const BakedData *restrict baked, const LiveLights *restrict lights,
                           const ShadowMaps *restrict maps, __global const float *depths,
                           __global const uint *ids, Run run, __global uint *restrict colors,
                           bool blends, __global uint *drawn)
{
    Receivers r;
    resolve_surfaces(geometry, baked, frame, sky_texels, depths, ids, run, r.surfaces);
    begin_receivers(&r, frame, run, depths, 0, false);
    light_receivers(lights, maps, frame, &r, false);
    if (!blends) {
        store_receivers(&r, frame, sky_texels, colors);
        return;
    }
    FOR_PATCHES (i, r.covered) {
        const uint index = run.index + i * LANES;
        const real3 under = true_light(frame, load_color(colors, frame->extent.pixel_count, index));
        const Surface *s = r.surfaces + i;
        const real haze =
            frame->fog_mode == FOG_NONE
                ? 0.0f
                : 1.0f - fog_transmittance(frame->fog_mode, r.points[i].distance,
                                           frame->fog_density, frame->fog_start, frame->fog_end);
        const real3 seen = seen_through_glass(s->radiance, under, s->transmittance,
                                              scale3(LOAD3(frame->fog_color), haze));
        const real3 over = lerp3(under, seen, saturate(s->alpha));
        store_color(colors, frame->extent.pixel_count, index,
                    pre_exposed(frame, choose3(r.points[i].covered, over, under)));
    }
    if (r.covered)
        atomic_or(drawn + run.index / CELL_PIXELS, 1u);
}

/* With `blends`, the visibility buffer is a depth-peeled layer, which is blended over the colours
 * already there; `drawn` then marks each cell in which the layer held anything. */
__kernel void shade_forward(PARAMETERS(FRAME_ARGUMENTS), PARAMETERS(GEOMETRY_ARGUMENTS),
                            PARAMETERS(BAKED_ARGUMENTS), PARAMETERS(LIGHT_ARGUMENTS),
                            PARAMETERS(SHADOW_ARGUMENTS), PARAMETERS(VISIBILITY_ARGUMENTS),
                            __global uint *restrict colors, uint blends, __global uint *drawn)
{
    const FrameInputs inputs = FROM_PARAMETERS(FRAME_ARGUMENTS);
    const Run run = own_shaded_run(inputs.frame, inputs.positions);
    if (run.index >= inputs.frame->extent.pixel_count)
        return;
    const Geometry geometry = FROM_PARAMETERS(GEOMETRY_ARGUMENTS);
    const BakedData baked = FROM_PARAMETERS(BAKED_ARGUMENTS);
    const LiveLights lights = FROM_PARAMETERS(LIGHT_ARGUMENTS);
    const ShadowMaps maps = FROM_PARAMETERS(SHADOW_ARGUMENTS);
    const Visibility visibility = FROM_PARAMETERS(VISIBILITY_ARGUMENTS);
    shade_run(inputs.frame, inputs.sky_texels, &geometry, &baked, &lights, &maps, visibility.depths,
              visibility.ids, run, colors, blends, drawn);
}

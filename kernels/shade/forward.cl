/* Lights pixels straight from a visibility buffer. */
#include "shade/direct_light.h"
#include "shade/material.h"

KERNEL_BODY void shade_run(__global const GpuFrame *restrict frame,
                           __global const float *sky_texels, const Geometry *restrict geometry,
                           const BakedData *restrict baked, const LiveLights *restrict scene,
                           __global const float *depths, __global const uint *ids, Run run,
                           __global uint *restrict colors, bool blends, __global uint *drawn)
{
    Receivers r;
    resolve_surfaces(geometry, baked, frame, sky_texels, depths, ids, run, r.surfaces);
    open_receivers(&r, frame, run, depths, 0, false);
    light_receivers(scene, frame, &r, false);
    if (!blends) {
        store_receivers(&r, frame, sky_texels, colors);
        return;
    }
    FOR_PATCHES (i, r.covered) {
        const uint index = run.index + i * LANES;
        const real3 under = load_color(colors, frame->extent.pixel_count, index);
        const real3 over = lerp3(under, r.surfaces[i].own_light, saturate(r.surfaces[i].alpha));
        store_color(colors, frame->extent.pixel_count, index,
                    choose3(r.points[i].covered, over, under));
    }
    if (r.covered)
        atomic_or(drawn + run.index / CELL_PIXELS, 1u);
}

/* With `blends`, the buffer is a peeled layer, which goes over the colours already there; `drawn`
 * then marks each cell in which the layer held anything. */
__kernel void shade_forward(__global const GpuFrame *restrict frame,
                            __global const float *restrict sky_texels,
                            PARAMETERS(GEOMETRY_ARGUMENTS), BAKED_PARAMETERS, LIGHT_PARAMETERS,
                            __global const float *restrict depths,
                            __global const uint *restrict ids, __global uint *restrict colors,
                            uint blends, __global uint *drawn)
{
    const Run run = OWN_RUN(frame->extent);
    if (run.index >= frame->extent.pixel_count)
        return;
    const Geometry geometry = FROM_PARAMETERS(GEOMETRY_ARGUMENTS);
    const BakedData baked = BAKED_FROM_PARAMETERS;
    const LiveLights scene = LIGHTS_FROM_PARAMETERS;
    shade_run(frame, sky_texels, &geometry, &baked, &scene, depths, ids, run, colors, blends,
              drawn);
}

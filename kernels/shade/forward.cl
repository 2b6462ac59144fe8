/* Lights pixels straight from a visibility buffer. */
#include "shade/color_target.h"
#include "shade/direct_light.h"
#include "shade/material.h"

/* With `blends`, the buffer is a peeled layer, which goes over the colours already there; `drawn`
 * then marks each cell in which the layer held anything. */
__kernel void shade_forward(__global const GpuFrame *restrict frame,
                            __global const float *restrict sky_texels, GEOMETRY_PARAMETERS,
                            BAKED_PARAMETERS, LIGHT_PARAMETERS,
                            __global const float *restrict depths,
                            __global const uint *restrict ids, __global uint *restrict colors,
                            uint blends, __global uint *drawn)
{
    const Patch patch = OWN_PATCH(frame->extent);
    if (patch.index >= frame->extent.pixel_count)
        return;
    const PixelRay ray = pixel_ray(&frame->camera, patch);
    Receiver receiver;
    receiver.index = patch.index;
    receiver.point = point_at(&frame->camera, ray, LANES_AT(const real, depths, patch.index));
    const mask covered = receiver.point.covered;
    real3 color = splat3(0.0f);
    if (any_lane(covered)) {
        const Geometry geometry = GEOMETRY_FROM_PARAMETERS;
        const BakedData baked = BAKED_FROM_PARAMETERS;
        const LiveLights scene = LIGHTS_FROM_PARAMETERS;
        receiver.surface =
            resolve_surface(&geometry, &baked, frame, sky_texels,
                            LANES_AT(const ureal, ids, patch.index), ray, &receiver.point);
        receiver.fade = frame_fade(frame, &receiver.point);
        color = light_receiver(&scene, frame, &receiver, false);
        if (blends) {
            const real3 under = load_color(colors, frame->extent.pixel_count, patch.index);
            color = choose3(covered, lerp3(under, color, saturate(receiver.surface.alpha)), under);
            atomic_or(drawn + patch.index / CELL_PIXELS, 1u);
        }
    } else if (blends) {
        return;
    }
    if (!blends && !all_lanes(covered))
        color = choose3(covered, color, sky_radiance(&frame->sky, sky_texels, ray.direction, 0.0f));
    store_color(colors, frame->extent.pixel_count, patch.index, color);
}

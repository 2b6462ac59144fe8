/* Lights a G-buffer. */
#include "shade/direct_light.h"
#include "shade/gbuffer_planes.h"
#include "shade/sky.h"

__kernel void shade_deferred(__global const GpuFrame *restrict frame,
                             __global const float *restrict sky_texels, LIGHT_PARAMETERS,
                             __global const float *restrict depths,
                             __global const uint *restrict planes, __global uint *restrict colors)
{
    const Patch patch = OWN_PATCH(frame->extent);
    if (patch.index >= frame->extent.pixel_count)
        return;
    const PixelRay ray = pixel_ray(&frame->camera, patch);
    Receiver receiver;
    receiver.index = patch.index;
    receiver.point = point_at(&frame->camera, ray, LANES_AT(const real, depths, patch.index));
    real3 color = splat3(0.0f);
    if (any_lane(receiver.point.covered)) {
        const LiveLights scene = LIGHTS_FROM_PARAMETERS;
        receiver.surface = load_surface(planes, frame, patch.index);
        receiver.fade = frame_fade(frame, &receiver.point);
        color = light_receiver(&scene, frame, &receiver, frame->light_buffer == LIGHT_BUFFER_LDR);
    }
    if (!all_lanes(receiver.point.covered))
        color = choose3(receiver.point.covered, color,
                        sky_radiance(&frame->sky, sky_texels, ray.direction, 0.0f));
    store_color(colors, frame->extent.pixel_count, patch.index, color);
}

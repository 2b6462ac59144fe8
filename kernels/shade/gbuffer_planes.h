/* Surfaces to and from the G-buffer. */
#pragma once

#include "lighting/ldr_buffer.h"
#include "shade/color_target.h"
#include "shade/surface.h"

#define PLANE(planes, frame, plane) ((planes) + (size_t)(plane) * (frame)->extent.pixel_count)

INLINE void store_surface(__global uint *planes, __global const GpuFrame *frame, uint index,
                          const Surface *s)
{
    const uint size = frame->extent.pixel_count;
    LANES_AT(ureal, PLANE(planes, frame, PLANE_DIFFUSE), index) =
        pack_srgba8(s->reflectance.diffuse, s->occlusion);
    LANES_AT(ureal, PLANE(planes, frame, PLANE_SPECULAR), index) =
        pack_srgba8(s->reflectance.specular, s->reflectance.smoothness);
    LANES_AT(ureal, PLANE(planes, frame, PLANE_NORMAL), index) =
        pack_rgb10(add_scaled3(splat3(0.5f), s->normal, 0.5f)) | s->flags;
    if (frame->light_buffer == LIGHT_BUFFER_LDR)
        LANES_AT(ureal, PLANE(planes, frame, PLANE_LIGHT), index) = ldr_encode(s->own_light);
    else
        store_color(PLANE(planes, frame, PLANE_LIGHT), size, index, s->own_light);
    LANES_AT(ureal, PLANE(planes, frame, PLANE_MASK), index) = s->shadowmask;
    if (frame->mode == MODE_SUBTRACTIVE)
        store_color(PLANE(planes, frame, PLANE_BAKED), size, index, s->baked);
}

INLINE Surface load_surface(__global const uint *planes, __global const GpuFrame *frame, uint index)
{
    const uint size = frame->extent.pixel_count;
    const real4 diffuse =
        unpack_srgba8(LANES_AT(const ureal, PLANE(planes, frame, PLANE_DIFFUSE), index));
    const real4 specular =
        unpack_srgba8(LANES_AT(const ureal, PLANE(planes, frame, PLANE_SPECULAR), index));
    const ureal normal = LANES_AT(const ureal, PLANE(planes, frame, PLANE_NORMAL), index);
    Surface s;
    s.reflectance =
        (Reflectance){xyz(diffuse), xyz(specular), 1.0f - largest3(xyz(specular)), specular.w};
    s.normal = normalize3(sub3(unpack_rgb10(normal), splat3(0.5f)));
    s.occlusion = diffuse.w;
    if (frame->light_buffer == LIGHT_BUFFER_LDR)
        s.own_light = ldr_decode(LANES_AT(const ureal, PLANE(planes, frame, PLANE_LIGHT), index));
    else
        s.own_light = load_color(PLANE(planes, frame, PLANE_LIGHT), size, index);
    s.baked = splat3(0.0f);
    if (frame->mode == MODE_SUBTRACTIVE)
        s.baked = load_color(PLANE(planes, frame, PLANE_BAKED), size, index);
    s.shadowmask = LANES_AT(const ureal, PLANE(planes, frame, PLANE_MASK), index);
    s.flags = normal;
    s.alpha = 1.0f;
    return s;
}

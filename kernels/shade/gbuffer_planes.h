/* Surfaces to and from the G-buffer. */
#pragma once

#include "lighting/ldr_buffer.h"
#include "shade/color_target.h"
#include "shade/surface.h"

#define PLANE(planes, frame, plane) ((planes) + (size_t)(plane) * (frame)->extent.pixel_count)

#define WORDS(planes, frame, plane, index) LANES_AT(ureal, PLANE(planes, frame, plane), index)

INLINE void prefetch_next_planes(__global const uint *planes, __global const GpuFrame *frame,
                                 int first, int last, uint index)
{
#pragma unroll
    for (int plane = 0; plane < PLANE_BAKED; plane++)
        if (plane >= first && plane <= last)
            prefetch_next_run(PLANE(planes, frame, plane), index);
}

/* Only a metal's specular colour has a tint, so decoding one channel usually serves for all
 * three. */
INLINE real4 unpack_specular(ureal word)
{
    if (any_lane(((word ^ word >> 8) & 0xffff) != 0))
        return unpack_srgba8(word);
    const real4 grey = unpack_srgba8(word);
    return (real4){grey.x, grey.x, grey.x, grey.w};
}

/* With `merges`, the lanes outside `pixels` keep what they hold. */
INLINE void store_surface(__global uint *planes, __global const GpuFrame *frame, uint index,
                          const Surface *s, bool merges, mask pixels)
{
    const bool ldr = frame->light_buffer == LIGHT_BUFFER_LDR,
               subtractive = frame->mode == MODE_SUBTRACTIVE;
    const real3 radiance = pre_exposed(frame, s->radiance), baked = pre_exposed(frame, s->baked);
    const ureal words[PLANE_COUNT] = {
        [PLANE_DIFFUSE] = pack_srgba8(s->reflectance.diffuse, s->occlusion),
        [PLANE_SPECULAR] = pack_srgba8(s->reflectance.specular, s->reflectance.smoothness),
        [PLANE_NORMAL] = pack_rgb10(add_scaled3(splat3(0.5f), s->normal, 0.5f)) | s->flags,
        [PLANE_LIGHT] = ldr ? ldr_encode(s->radiance) : pack_red_green(radiance),
        [PLANE_LIGHT_BLUE] = pack_half(radiance.z) | s->facet,
        [PLANE_MASK] = s->shadowmask,
        [PLANE_BAKED] = subtractive ? pack_red_green(baked) : 0,
        [PLANE_BAKED_BLUE] = subtractive ? pack_half(baked.z) : 0,
    };
    if (PATCH_IS_CACHE_LINE && all_lanes(pixels)) { /* no other submesh will read it back */
#pragma unroll
        for (uint plane = 0; plane < PLANE_COUNT; plane++)
            if (plane < PLANES_IN_MODE(frame->mode))
                store_nontemporal(PLANE(planes, frame, plane) + index, words[plane]);
        return;
    }
#pragma unroll
    for (uint plane = 0; plane < PLANE_COUNT; plane++)
        if (plane < PLANES_IN_MODE(frame->mode))
            WORDS(planes, frame, plane, index) =
                merges ? (pixels ? words[plane] : WORDS(planes, frame, plane, index))
                       : words[plane];
}

INLINE Reflectance load_reflectance(__global const uint *planes, __global const GpuFrame *frame,
                                    uint index)
{
    const real3 diffuse = xyz(unpack_srgba8(WORDS(planes, frame, PLANE_DIFFUSE, index)));
    const real4 specular = unpack_specular(WORDS(planes, frame, PLANE_SPECULAR, index));
    return (Reflectance){diffuse, xyz(specular), 1.0f - largest3(xyz(specular)), specular.w};
}

/* No 10-bit value decodes to 0, so neither does the length. */
INLINE real3 unpack_normal(ureal word)
{
    const real3 n = {to_real(as_ireal(word & 1023)) - 511.5f,
                     to_real(as_ireal(word & 1023 << 10)) * 0x1p-10f - 511.5f,
                     to_real(as_ireal(word & 1023 << 20)) * 0x1p-20f - 511.5f};
    return scale3(n, rsqrt_real(dot3(n, n)));
}

/* Leaves out the reflectance and the mask, which many pixels never need. */
INLINE void load_surface(__global const uint *planes, __global const GpuFrame *frame, uint index,
                         Surface *s)
{
    const uint size = frame->extent.pixel_count;
    s->flags = WORDS(planes, frame, PLANE_NORMAL, index);
    s->normal = unpack_normal(s->flags);
    s->facet = WORDS(planes, frame, PLANE_LIGHT_BLUE, index);
    if (frame->light_buffer == LIGHT_BUFFER_LDR)
        s->radiance = ldr_decode(WORDS(planes, frame, PLANE_LIGHT, index));
    else
        s->radiance = true_light(frame, load_color(PLANE(planes, frame, PLANE_LIGHT), size, index));
    if (frame->mode == MODE_SUBTRACTIVE) {
        s->occlusion = unpack_unorm(WORDS(planes, frame, PLANE_DIFFUSE, index), 24, 255);
        s->baked = true_light(frame, load_color(PLANE(planes, frame, PLANE_BAKED), size, index));
    }
}

/* Half-float RGB, in two planes of a word per pixel: red and green, then blue. */
#pragma once

#include "common/gpu_frame.h"
#include "common/packing.h"
#include "common/pixels.h"

/* Light is scaled into the range of halves before it is stored, and back once it is loaded. */
INLINE real3 pre_exposed(__global const GpuFrame *frame, real3 light)
{
    return scale3(light, frame->pre_exposure);
}

INLINE real3 true_light(__global const GpuFrame *frame, real3 stored)
{
    return scale3(stored, frame->per_pre_exposure);
}

INLINE ureal pack_red_green(real3 color) { return pack_half(color.x) | pack_half(color.y) << 16; }

INLINE void store_color(__global uint *planes, uint plane_size, uint index, real3 color)
{
    LANES_AT(ureal, planes, index) = pack_red_green(color);
    LANES_AT(ureal, planes + plane_size, index) = pack_half(color.z);
}

/* For pixels that will not be read again soon. */
INLINE void stream_color(__global uint *planes, uint plane_size, uint index, real3 color)
{
    store_nontemporal(planes + index, pack_red_green(color));
    store_nontemporal(planes + plane_size + index, pack_half(color.z));
}

INLINE real3 unpack_color(ureal red_green, ureal blue)
{
    return (real3){unpack_half(red_green), unpack_half(red_green >> 16), unpack_half(blue)};
}

INLINE real3 load_color(__global const uint *planes, uint plane_size, uint index)
{
    return unpack_color(LANES_AT(const ureal, planes, index),
                        LANES_AT(const ureal, planes + plane_size, index));
}

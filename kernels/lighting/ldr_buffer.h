/* Unity's light buffer without HDR: ten bits per channel that hold 2^-colour, so that lights add up
 * by multiplying. */
#pragma once

#include "common/packing.h"

INLINE real3 ldr_factor(real3 color)
{
    return (real3){exp2_real(-color.x), exp2_real(-color.y), exp2_real(-color.z)};
}

INLINE ureal ldr_encode(real3 color) { return pack_rgb10(ldr_factor(color)); }

/* Rounds after every light, as blending into the buffer does. */
INLINE ureal ldr_add(ureal stored, real3 color)
{
    return pack_rgb10(mul3(unpack_rgb10(stored), ldr_factor(color)));
}

/* A stored zero reads as just under half a step: a colour of 11, which encodes to zero again. */
INLINE real3 ldr_decode(ureal stored)
{
    const real3 factor = max3(unpack_rgb10(stored), splat3(0.49f / 1023.0f));
    return (real3){-log2_real(factor.x), -log2_real(factor.y), -log2_real(factor.z)};
}

/* Colours to and from the formats of textures and render targets. The first channel is in the
 * lowest bits. */
#pragma once

#include "common/maths.h"

#define LARGEST_HALF 65504.0f

/* Relative error under 4e-4, a tenth of an 8-bit step. */
INLINE real srgb_decode(real x)
{
    const real curve =
        ((((0.116600525f * x - 0.368980648f) * x + 0.710394891f) * x + 0.507545653f) * x +
         0.0339233229f) *
            x +
        0.000883267744f;
    return x <= 0.04045f ? x * (1.0f / 12.92f) : min_real(curve, 1.0f);
}

/* For x in [0, 1]. Absolute error under 4e-5. */
INLINE real srgb_encode(real x)
{
#ifdef ON_AVX512
    const real q = rsqrt_real(rsqrt_real(x));
#else
    const real q = sqrt(sqrt(x));
#endif
    const real curve =
        (((0.0813316367f * q - 0.33550788f) * q + 1.12268929f) * q + 0.196132226f) * q -
        0.0646109615f;
    return x <= 0.0031308f ? x * 12.92f : curve;
}

INLINE real unpack_unorm(ureal word, uint shift, uint largest)
{
    return to_real(as_ireal((word >> shift) & largest)) * (1.0f / largest);
}

INLINE ureal pack_unorm(real x, uint shift, uint largest)
{
    return as_ureal(to_ireal(saturate(x) * (float)largest + 0.5f)) << shift;
}

INLINE real4 unpack_rgba8(ureal word)
{
    return (real4){unpack_unorm(word, 0, 255), unpack_unorm(word, 8, 255),
                   unpack_unorm(word, 16, 255), unpack_unorm(word, 24, 255)};
}

INLINE ureal pack_rgba8(real4 c)
{
    return pack_unorm(c.x, 0, 255) | pack_unorm(c.y, 8, 255) | pack_unorm(c.z, 16, 255) |
           pack_unorm(c.w, 24, 255);
}

/* Alpha is linear. */
INLINE real4 unpack_srgba8(ureal word)
{
    const real4 c = unpack_rgba8(word);
    return (real4){srgb_decode(c.x), srgb_decode(c.y), srgb_decode(c.z), c.w};
}

INLINE ureal pack_srgb8(real x)
{
    return as_ureal(to_ireal(srgb_encode(saturate(x)) * 255.0f + 0.5f));
}

INLINE ureal pack_srgba8(real3 c, real alpha)
{
    return pack_srgb8(c.x) | pack_srgb8(c.y) << 8 | pack_srgb8(c.z) << 16 |
           pack_unorm(alpha, 24, 255);
}

INLINE real3 unpack_rgb10(ureal word)
{
    return (real3){unpack_unorm(word, 0, 1023), unpack_unorm(word, 10, 1023),
                   unpack_unorm(word, 20, 1023)};
}

INLINE ureal pack_rgb10(real3 c)
{
    return pack_unorm(c.x, 0, 1023) | pack_unorm(c.y, 10, 1023) | pack_unorm(c.z, 20, 1023);
}

/* The half in the low 16 bits, which must be finite and not negative. */
INLINE real unpack_half(ureal word)
{
    const real normal = as_real(((word & 0x7fffu) << 13) + (112u << 23));
    /* A subnormal half has been read as 2^-15 plus half its value. */
    return min_real(normal, normal * 2.0f - 0x1p-14f);
}

/* Rounds to nearest. Negatives and NaN become 0, and too large a value saturates. */
INLINE ureal pack_half(real value)
{
    const real x = clamp_real(value, 0.0f, LARGEST_HALF);
    return (as_ureal(max_real(x, x * 0.5f + 0x1p-15f)) - (112u << 23) + 0x1000u) >> 13;
}

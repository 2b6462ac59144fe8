/* Octahedral maps about +Y, and RGBE texels. Coordinates run from -1 to 1. */
#pragma once

#include "common/maths.h"

typedef struct {
    real u, v;
} Octahedral;

/* The direction may have any length. */
INLINE Octahedral octahedral_of(real3 d)
{
    const real scale = reciprocal(abs_real(d.x) + abs_real(d.y) + abs_real(d.z) + 1e-30f);
    const real u = clamp_real(d.x * scale, -1.0f, 1.0f), v = clamp_real(d.z * scale, -1.0f, 1.0f);
    return (Octahedral){d.y < 0.0f ? with_sign_of(1.0f - abs_real(v), u) : u,
                        d.y < 0.0f ? with_sign_of(1.0f - abs_real(u), v) : v};
}

/* Not normalised. */
INLINE real3 octahedral_direction(Octahedral at)
{
    const real y = 1.0f - abs_real(at.u) - abs_real(at.v);
    return (real3){y < 0.0f ? with_sign_of(1.0f - abs_real(at.v), at.u) : at.u, y,
                   y < 0.0f ? with_sign_of(1.0f - abs_real(at.u), at.v) : at.v};
}

INLINE real3 add_rgbe(real3 sum, ureal texel, real weight)
{
    const real3 bytes = {to_real(as_ireal(texel & 255)), to_real(as_ireal(texel >> 8 & 255)),
                         to_real(as_ireal(texel >> 16 & 255))};
    return add_scaled3(sum, bytes, weight * as_real(texel >> 1 & 0x7f800000u));
}

/* Negatives and NaN become 0. */
INLINE ureal pack_rgbe(real3 color)
{
    const real3 c = min3(max3(color, splat3(0.0f)), splat3(1e30f));
    /* The factor keeps the largest channel from rounding up to 256. */
    const ureal exponent = (as_ureal(max_real(largest3(c), 1e-30f) * 1.002f) >> 23) - 7;
    const real scale = as_real((254 - exponent) << 23);
    return as_ureal(to_ireal(c.x * scale + 0.5f)) | as_ureal(to_ireal(c.y * scale + 0.5f)) << 8 |
           as_ureal(to_ireal(c.z * scale + 0.5f)) << 16 | exponent << 24;
}

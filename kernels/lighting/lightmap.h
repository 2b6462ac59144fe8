/* From filtered lightmap texels to irradiance over pi. */
#pragma once

#include "common/enums.h"
#include "common/maths.h"

INLINE real3 lightmap_decode(real4 texel, int encoding, int profile)
{
    if (encoding == LIGHTMAP_RGBM)
        return scale3(xyz(texel), 34.493242f * pow_real(texel.w, 2.2f)); /* 5^2.2 */
    if (encoding == LIGHTMAP_DLDR)
        return scale3(xyz(texel), profile == PROFILE_URP ? 4.59f : 4.59482f); /* 2^2.2 */
    return xyz(texel);
}

/* Half-Lambert against the dominant direction, scaled so that the baked normal gives `color`. */
INLINE real3 lightmap_directional(real3 color, real4 direction, real3 normal)
{
    const real half_lambert = dot3(normal, sub3(xyz(direction), splat3(0.5f))) + 0.5f;
    return scale3(color, half_lambert / max_real(direction.w, 1e-4f));
}

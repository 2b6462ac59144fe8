/* What stands in for reflection probes. */
#pragma once

#include "lighting/reflectance.h"

/* Dims the mirrored sky where the baked light is weaker than the open sky's. A metal has no other
 * colour, so it also mirrors whatever of the baked light that sky does not account for. */
INLINE real3 reflection_indoors(real3 sky, real3 in_the_open, real3 baked, Reflectance r)
{
    const real seen = saturate(luminance3(baked) / max_real(luminance3(in_the_open), 1e-12f));
    const real metallic = saturate(1.0f - r.one_minus_reflectivity * (1.0f / 0.96f));
    const real3 room = add_scaled3(baked, in_the_open, -seen);
    return max3(add_scaled3(scale3(sky, seen), room, metallic), splat3(0.0f));
}

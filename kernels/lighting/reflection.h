/* Specular occlusion from baked light, which stands in for reflection probes. */
#pragma once

#include "lighting/reflectance.h"

/* Dims the reflected sky by the ratio of the baked light to that under open sky. A metal would then
 * go black indoors, so it also reflects the rest of the baked light, as if that came from all
 * round. */
INLINE real3 reflection_indoors(real3 sky, real3 in_the_open, real3 baked, Reflectance r)
{
    const real seen = saturate(luminance3(baked) / max_real(luminance3(in_the_open), 1e-12f));
    const real metallic =
        saturate(1.0f - r.one_minus_reflectivity * (1.0f / (1.0f - DIELECTRIC_SPECULAR)));
    const real3 room = add_scaled3(baked, in_the_open, -seen);
    return max3(add_scaled3(scale3(sky, seen), room, metallic), splat3(0.0f));
}

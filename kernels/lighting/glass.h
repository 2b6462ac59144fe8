/* Thin glass where light has one channel, and in fog. material.h has its transmittance. */
#pragma once

#include "common/maths.h"

/* A mask or a shadow map has one number for each light. So behind tinted static glass a mixed light
 * stays live only as far as all its channels pass, and the coloured rest of it is baked. */
INLINE real grey_part(real3 transmittance)
{
    return min_real(min_real(transmittance.x, transmittance.y), transmittance.z);
}

/* What passes in a shadow map. Where nothing holds the tint, the mean keeps the light's energy. */
INLINE real shadow_map_transmittance(real3 transmittance, bool tint_is_baked)
{
    return tint_is_baked ? grey_part(transmittance)
                         : (transmittance.x + transmittance.y + transmittance.z) * (1.0f / 3.0f);
}

/* Glass of colour `own` over what is `behind` it. Both include `fog`, the light that fog adds
 * between the glass and the eye. That must count once, and not be tinted. */
INLINE real3 seen_through_glass(real3 own, real3 behind, real3 transmittance, real3 fog)
{
    return add_product3(own, transmittance, sub3(behind, fog));
}

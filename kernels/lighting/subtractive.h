/* Subtractive mode's estimate of a lightmap under a dynamic object's shadow. */
#pragma once

#include "common/maths.h"

/* Takes out what the main light would have added, but never goes below the scene's shadow colour
 * or above the lightmap. `visibility` already includes the strength, which so acts twice, as it
 * does in Unity. */
INLINE real3 subtractive_estimate(real3 lightmap, real3 normal, real3 to_light, real3 light_color,
                                  real visibility, real3 shadow_color, real strength)
{
    const real blocked = saturate(dot3(normal, to_light)) * (1.0f - visibility);
    const real3 shadowed = max3(add_scaled3(lightmap, light_color, -blocked), shadow_color);
    return min3(lightmap, lerp3(lightmap, shadowed, strength));
}

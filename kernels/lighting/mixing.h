/* Combines realtime and baked shadows into the factor on a light's live direct term. Both can show
 * the same blocker, so they are combined by min or by blending: a product would darken it twice. */
#pragma once

#include "common/enums.h"
#include "common/maths.h"

/* Strength acts on the shadow map alone, before any mixing. */
INLINE real shadow_with_strength(real visibility, real strength)
{
    return 1.0f - strength * (1.0f - visibility);
}

INLINE bool mixes_as_unity_5(int profile)
{
    return profile == PROFILE_BUILTIN56 || profile == PROFILE_TUTORIAL;
}

/* For a light with a shadow map. Realtime lights use MODE_BAKED_INDIRECT in every mode. */
INLINE real mix_shadows(int mode, int profile, real realtime, real baked, real fade)
{
    if (mode == MODE_DISTANCE_SHADOWMASK && profile != PROFILE_TUTORIAL)
        return lerp(realtime, baked, fade);
    const bool blends =
        profile == PROFILE_URP || (profile == PROFILE_BUILTIN2018 && mode == MODE_BAKED_INDIRECT);
    const real faded = blends ? lerp(realtime, 1.0f, fade) : saturate(realtime + fade);
    if (mode == MODE_BAKED_INDIRECT || (mode == MODE_SUBTRACTIVE && mixes_as_unity_5(profile)))
        return faded;
    return min_real(faded, baked);
}

/* True only where mix_shadows gives `realtime` as it is at a fade of 0. */
INLINE bool mix_keeps_realtime(int mode, int profile)
{
    return (mode == MODE_BAKED_INDIRECT || mode == MODE_DISTANCE_SHADOWMASK) &&
           profile != PROFILE_TUTORIAL;
}

/* For a light without a shadow map. Subtractive gives 0 where the lightmap already holds the
 * light. */
INLINE real mix_without_shadow_map(int mode, int profile, real baked, mask lightmapped)
{
    if (mode != MODE_SUBTRACTIVE || profile == PROFILE_URP)
        return baked;
    return lightmapped | mask_of(mixes_as_unity_5(profile)) ? 0.0f : baked;
}

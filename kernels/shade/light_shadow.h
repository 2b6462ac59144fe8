/* One light's shadow on a run: its map, its mask channel, and the two mixed. */
#pragma once

#include "lighting/mixing.h"
#include "lighting/shadowmask.h"
#include "shade/shadow_lookup.h"

INLINE real baked_shadow(__global const GpuLiveLight *live, __global const GpuFrame *frame,
                         const Surface *surface)
{
    const real baked =
        shadowmask_select(unpack_rgba8(surface->shadowmask), live->light.channel, frame->profile);
    /* A Subtractive lightmap has no mask: its shadows are in its colour. */
    return live->mixing == MODE_SUBTRACTIVE ? (is_lightmapped(surface) ? 1.0f : baked) : baked;
}

/* The filtered map, before strength and fade. It is 1 where it could not matter; with
 * `under_mask`, that includes where the baked shadow is total. */
INLINE void map_visibility(const ShadowMaps *maps, __global const GpuLiveLight *live,
                           __global const GpuFrame *frame, const Receivers *r,
                           const Selection *wanted, bool under_mask, real visibility[RUN_PATCHES])
{
    Selection looked_up;
    looked_up.patches = 0;
    FOR_PATCHES (i, wanted->patches) {
        mask lanes = wanted->lanes[i] & (r->fades[i] < 1.0f) &
                     ((r->surfaces[i].flags & FLAG_RECEIVES_SHADOWS) != 0);
        if (under_mask)
            lanes &= baked_shadow(live, frame, r->surfaces + i) > 0.0f;
        looked_up.lanes[i] = lanes;
        looked_up.patches |= patch_if_any(i, lanes);
        visibility[i] = 1.0f;
    }
    shadow_lookup(maps, live, frame, r, &looked_up, visibility);
}

/* The factor on a light's direct term, or on what Subtractive takes out of the lightmap. */
INLINE void mixed_shadow(const ShadowMaps *maps, __global const GpuLiveLight *live,
                         __global const GpuFrame *frame, const Receivers *r,
                         const Selection *wanted, real shadows[RUN_PATCHES])
{
    const bool subtractive = live->mixing == MODE_SUBTRACTIVE;
    if (live->map == SHADOW_MAP_NONE) {
        /* Unity 5's rule would leave dynamic objects unlit in Subtractive, against its manual. */
        const int profile = subtractive ? PROFILE_BUILTIN2018 : frame->profile;
        FOR_PATCHES (i, wanted->patches)
            shadows[i] = mix_without_shadow_map(live->mixing, profile,
                                                baked_shadow(live, frame, r->surfaces + i),
                                                is_lightmapped(r->surfaces + i));
        return;
    }
    map_visibility(maps, live, frame, r, wanted, subtractive || live->mixing == MODE_SHADOWMASK,
                   shadows);
    /* The built-in pipeline has Subtractive only in forward, which scales the light by the probe.
     */
    const bool scales = subtractive && frame->profile != PROFILE_URP;
    FOR_PATCHES (i, wanted->patches) {
        const real baked = baked_shadow(live, frame, r->surfaces + i),
                   realtime = shadow_with_strength(shadows[i], live->shadow_strength);
        const real mixed =
            mix_shadows(live->mixing, frame->profile, realtime, scales ? 1.0f : baked, r->fades[i]);
        shadows[i] = scales ? baked * mixed : mixed;
    }
}

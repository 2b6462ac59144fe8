/* One light's shadow on a run: its shadow map, its shadowmask channel, and the two mixed. */
#pragma once

#include "lighting/mixing.h"
#include "shade/shadow_lookup.h"

INLINE mask receives_map(const Receivers *r, uint i)
{
    return (r->fades[i] < 1.0f) & ((r->surfaces[i].flags & FLAG_RECEIVES_SHADOWS) != 0);
}

/* The shadow map's visibility, before strength and fade. The lookup is skipped, leaving 1, where
 * the map has faded or is not received; with `under_mask`, also where the baked shadow is total. */
INLINE void map_visibility(const ShadowMaps *maps, __global const GpuLiveLight *live,
                           __global const GpuFrame *frame, const Receivers *r, RunShadow run_shadow,
                           const PixelSet *wanted, bool under_mask, real visibility[RUN_PATCHES])
{
    FOR_PATCHES (i, wanted->patches)
        visibility[i] =
            is_all_shadowed(run_shadow) ? (receives_map(r, i) ? (real)0.0f : 1.0f) : 1.0f;
    if (is_all_lit(run_shadow) || is_all_shadowed(run_shadow))
        return;
    const bool takes_all = RUN_PATCHES > 1 && r->is_all_unfaded && !under_mask;
    PixelSet narrowed;
    narrowed.patches = 0;
    FOR_PATCHES (i, takes_all ? 0 : wanted->patches) {
        const mask lanes = wanted->lanes[i] & receives_map(r, i);
        narrowed.lanes[i] =
            under_mask ? lanes & (baked_shadow(maps, live, frame, r, i) > 0.0f) : lanes;
        narrowed.patches |= patch_if_any(i, narrowed.lanes[i]);
    }
    shadow_lookup(maps, live, frame, r, run_shadow, takes_all ? wanted : &narrowed, visibility);
}

/* Whether the shadowmask applies within the shadow distance too. */
INLINE bool mask_always_applies(__global const GpuLiveLight *live)
{
    return live->mixing == MODE_SHADOWMASK || live->mixing == MODE_SUBTRACTIVE;
}

/* Whether mixing would leave the map's shadow as it is, all over the run. */
INLINE bool only_map_applies(__global const GpuLiveLight *live, __global const GpuFrame *frame,
                             const Receivers *r)
{
    return r->is_all_unfaded && live->map != SHADOW_MAP_NONE &&
           mix_keeps_realtime(live->mixing, frame->profile);
}

/* The factor on a light's direct term, or on what Subtractive takes out of the lightmap. */
INLINE real mixed_shadow(const ShadowMaps *maps, __global const GpuLiveLight *live,
                         __global const GpuFrame *frame, const Receivers *r, uint i,
                         real visibility)
{
    const bool subtractive = live->mixing == MODE_SUBTRACTIVE;
    const real baked = baked_shadow(maps, live, frame, r, i);
    /* Unity 5's rule would leave dynamic objects unlit in Subtractive, against its own manual. */
    if (live->map == SHADOW_MAP_NONE)
        return mix_without_shadow_map(live->mixing,
                                      subtractive ? PROFILE_BUILTIN2018 : frame->profile, baked,
                                      is_lightmapped(r->surfaces + i));
    /* The built-in pipeline has Subtractive only on its forward path, which multiplies the light by
     * the probe's occlusion. */
    const bool scales = subtractive && frame->profile != PROFILE_URP;
    const real mixed = mix_shadows(live->mixing, frame->profile,
                                   shadow_with_strength(visibility, live->shadow_strength),
                                   scales ? 1.0f : baked, r->fades[i]);
    return scales ? baked * mixed : mixed;
}

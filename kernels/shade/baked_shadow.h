/* A light's baked shadow on a patch: its channel of the shadowmask or of probe occlusion. */
#pragma once

#include "lighting/shadowmask.h"
#include "shade/receivers.h"
#include "shade/shadow_classify.h"

/* The channel must be one that the frame has, or NO_CHANNEL. */
INLINE real mask_channel(const ShadowMaps *maps, __global const GpuFrame *frame, const Receivers *r,
                         uint i, int channel)
{
    const int further = channel / MASK_CHANNEL_COUNT - 1;
    const ureal texel = further < 0
                            ? first_mask(r, frame, i)
                            : WORDS(maps->more_masks, frame, further, r->run.index + i * LANES);
    return shadowmask_select(unpack_rgba8(texel), channel % MASK_CHANNEL_COUNT, frame->profile);
}

INLINE real baked_shadow(const ShadowMaps *maps, __global const GpuLiveLight *live,
                         __global const GpuFrame *frame, const Receivers *r, uint i)
{
    const real baked = mask_channel(maps, frame, r, i, live->light.channel);
    /* A Subtractive lightmap has no mask: its shadows are in its colour. */
    return live->mixing == MODE_SUBTRACTIVE ? (is_lightmapped(r->surfaces + i) ? 1.0f : baked)
                                            : baked;
}

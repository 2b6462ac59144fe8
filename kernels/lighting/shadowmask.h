/* A light's baked visibility, out of a shadowmask texel or a probe's occlusion. */
#pragma once

#include "common/enums.h"
#include "common/maths.h"

INLINE real shadowmask_select(real4 channels, int channel, int profile)
{
    if (channel == NO_CHANNEL)
        return 1.0f;
    const real low = channel & 1 ? channels.y : channels.x,
               high = channel & 1 ? channels.w : channels.z;
    const real visibility = channel & 2 ? high : low;
    return profile == PROFILE_URP ? visibility : saturate(visibility);
}

#pragma once

#include "common/maths.h"

/* Narkowicz's rational fit to the ACES film curve, scaled to leave mid grey near where it was. */
INLINE real tone_map_filmic(real linear)
{
    const real x = lesser(linear, 100.0f) * 0.8f;
    return saturate(x * (2.51f * x + 0.03f) / (x * (2.43f * x + 0.59f) + 0.14f));
}

/* How far a realtime shadow has faded: 0 with the map in full effect, 1 with the map gone. It
 * depends on the point and the camera, never on the light. */
#pragma once

#include "common/maths.h"

typedef struct {
    real scale, bias;
} FadeRamp;

INLINE real shadow_fade(real distance, FadeRamp ramp)
{
    return saturate(distance * ramp.scale + ramp.bias);
}

/* Built-in pipeline. `spherical` is 1 for Stable Fit and 0 for Close Fit. */
INLINE real shadow_fade_distance(real3 position, real view_depth, real3 centre, real spherical)
{
    return lerp(view_depth, length3(sub3(position, centre)), spherical);
}

/* URP fades linearly in squared distance from the eye. */
INLINE real shadow_fade_distance_urp(real3 position, real3 eye)
{
    const real3 offset = sub3(position, eye);
    return dot3(offset, offset);
}

/* As URP does, it takes a border of almost nothing as a very steep ramp. */
INLINE FadeRamp shadow_fade_ramp_urp(real shadow_distance, real border)
{
    const real end = square(shadow_distance), start = square(1.0f - border) * end;
    const mask abrupt = border < 0.0001f;
    const real width = abrupt ? 1.0f : end - start;
    return (FadeRamp){abrupt ? 1000.0f : 1.0f / width, abrupt ? -1000.0f * end : -start / width};
}

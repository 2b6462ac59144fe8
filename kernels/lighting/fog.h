/* Fog's transmittance, by distance along the view's axis. */
#pragma once

#include "common/enums.h"
#include "common/maths.h"

INLINE real fog_transmittance(int mode, real distance, float density, float start, float end)
{
    if (mode == FOG_LINEAR)
        return saturate((end - distance) / (end - start));
    const real thickness = density * max_real(distance, 0.0f);
    return exp2_real(-M_LOG2E_F * (mode == FOG_EXPONENTIAL ? thickness : square(thickness)));
}

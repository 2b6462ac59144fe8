/* L2 spherical harmonics as Unity keeps them: the basis constants and the cosine convolution are
 * folded into the nine coefficients, so that evaluating gives irradiance over pi. */
#pragma once

#include "common/maths.h"

enum { SH_TERMS = 9 };

INLINE void sh_basis(real3 d, real basis[SH_TERMS])
{
    basis[0] = 1.0f;
    basis[1] = d.y;
    basis[2] = d.z;
    basis[3] = d.x;
    basis[4] = d.x * d.y;
    basis[5] = d.y * d.z;
    basis[6] = 3.0f * d.z * d.z - 1.0f;
    basis[7] = d.x * d.z;
    basis[8] = d.x * d.x - d.y * d.y;
}

/* What a directional light of colour 1 from `d` adds to each coefficient. Radiance over pi adds the
 * same per steradian. */
INLINE void sh_project(real3 d, real weights[SH_TERMS])
{
    const float folded[SH_TERMS] = {0.25f,   0.5f,      0.5f,    0.5f,     0.9375f,
                                    0.9375f, 0.078125f, 0.9375f, 0.234375f};
    sh_basis(d, weights);
#pragma unroll
    for (int i = 0; i < SH_TERMS; i++)
        weights[i] *= folded[i];
}

/* Ringing can make this negative opposite a strong light. */
INLINE real3 sh_sum(const real3 coefficients[SH_TERMS], real3 normal)
{
    real basis[SH_TERMS];
    sh_basis(normal, basis);
    real3 sum = coefficients[0];
#pragma unroll
    for (int i = 1; i < SH_TERMS; i++)
        sum = add_scaled3(sum, coefficients[i], basis[i]);
    return sum;
}

INLINE real3 sh_irradiance(const real3 coefficients[SH_TERMS], real3 normal)
{
    return max3(sh_sum(coefficients, normal), splat3(0.0f));
}

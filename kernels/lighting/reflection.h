/* Ties reflections to the baked light, which knows better than a probe or the sky how much light
 * reaches a point. `received` is that light, and `expected` what the probe or the open sky alone
 * would give the same normal. Both are irradiance over pi. */
#pragma once

#include "lighting/reflectance.h"

/* The factor that keeps a reflection out of dark places (reflection normalisation, as in Lazarov,
 * "Getting More Physical in Call of Duty: Black Ops II"). Both are luminances. A rough lobe is much
 * like the diffuse one. A mirror in the shade may well face something bright, so it is dimmed only
 * below a quarter of the expected light. */
INLINE real reflection_dimming(real received, real expected, real roughness)
{
    const real allowed = received * (1.0f + 3.0f * square(square(1.0f - roughness)));
    return allowed < expected ? allowed * reciprocal(max_real(expected, 1e-30f)) : 1.0f;
}

/* The converse, for a point that has more light than a probe, as high up in a courtyard. It is for
 * wide lobes alone, and at most fourfold, since the surplus may be a baked light's. */
INLINE real reflection_brightening(real received, real expected, real roughness)
{
    const real surplus =
        clamp_real(received * reciprocal(max_real(expected, 1e-30f)) - 1.0f, 0.0f, 3.0f);
    return 1.0f + surplus * saturate(2.0f * roughness - 0.4f);
}

/* The share of the sky that a point can reflect: no more than it sees, nor than any channel of its
 * baked light shows, so that the rest of that light has a real hue. */
INLINE real sky_share(real visibility, real3 received, real3 expected)
{
    real share = visibility;
    share = received.x < share * expected.x ? received.x * reciprocal(expected.x) : share;
    share = received.y < share * expected.y ? received.y * reciprocal(expected.y) : share;
    return received.z < share * expected.z ? received.z * reciprocal(expected.z) : share;
}

/* A metal has no diffuse term to show baked light with, so it reflects what nothing else accounts
 * for, as if that came from all round. This is how much of a metal it is. */
INLINE real metallic_share(Reflectance r)
{
    return saturate(1.0f - r.one_minus_reflectivity * (1.0f / (1.0f - DIELECTRIC_SPECULAR)));
}

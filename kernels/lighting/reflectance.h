/* From the metallic and the specular workflow to the BRDF's inputs. */
#pragma once

#include "common/enums.h"
#include "common/maths.h"

#define DIELECTRIC_SPECULAR 0.04f

typedef struct {
    real3 diffuse, specular;
    real one_minus_reflectivity, smoothness;
} Reflectance;

/* `f0` is what the non-metallic part mirrors head-on. */
INLINE Reflectance reflectance_with_f0(real3 albedo, real metallic, real smoothness, real3 f0)
{
    const real diffuse_share = (1.0f - largest3(f0)) * (1.0f - metallic);
    return (Reflectance){scale3(albedo, diffuse_share), lerp3(f0, albedo, metallic), diffuse_share,
                         smoothness};
}

INLINE Reflectance reflectance_from_metallic(real3 albedo, real metallic, real smoothness)
{
    return reflectance_with_f0(albedo, metallic, smoothness, splat3(DIELECTRIC_SPECULAR));
}

INLINE Reflectance reflectance_from_specular(real3 albedo, real3 specular, real smoothness,
                                             int profile)
{
    const real diffuse_share = 1.0f - largest3(specular);
    const real3 diffuse = profile == PROFILE_URP ? mul3(albedo, sub3(splat3(1.0f), specular))
                                                 : scale3(albedo, diffuse_share);
    return (Reflectance){diffuse, specular, diffuse_share, smoothness};
}

INLINE Reflectance reflectance_lambert(real3 albedo)
{
    return (Reflectance){albedo, splat3(0.0f), 1.0f, 0.0f};
}

/* A bake is diffuse only, so a rough metal gets some albedo to bounce light with, as in Unity's
 * meta pass. */
INLINE real3 bake_albedo(Reflectance r)
{
    return add_scaled3(r.diffuse, r.specular, 0.5f * square(1.0f - r.smoothness));
}

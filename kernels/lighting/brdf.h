/* Unity's Standard BRDF and URP's Lit, with the floors and epsilons of Unity's shaders. As in Unity
 * there is no division by pi: a white matte surface facing a light shows the light's colour. */
#pragma once

#include "lighting/reflectance.h"

INLINE real brdf_roughness(real smoothness, int profile)
{
    const float least = profile == PROFILE_URP           ? 0x1p-7f
                        : profile == PROFILE_BUILTIN2018 ? 0.002f
                                                         : 0.0f;
    return max_real(square(1.0f - smoothness), least);
}

INLINE real3 brdf_standard(Reflectance r, real roughness, real3 normal, real3 to_eye,
                           real3 to_light)
{
    const real3 sum = add3(to_light, to_eye);
    const real inverse_length = rsqrt_real(max_real(dot3(sum, sum), 0.001f));
    const real nl = saturate(dot3(normal, to_light)), nv = abs_real(dot3(normal, to_eye));
    const real nh = saturate(dot3(normal, sum) * inverse_length);
    const real lh = saturate(dot3(to_light, sum) * inverse_length);

    /* Disney diffuse. */
    const real retro = 2.0f * (1.0f - r.smoothness) * lh * lh - 0.5f;
    const real diffuse =
        (1.0f + retro * fifth_power(1.0f - nl)) * (1.0f + retro * fifth_power(1.0f - nv)) * nl;

    /* Smith visibility times GGX, over one shared division. */
    const real a2 = square(roughness);
    const real smith = nl * (nv * (1.0f - roughness) + roughness) +
                       nv * (nl * (1.0f - roughness) + roughness) + 1e-5f;
    const real ggx = square((nh * a2 - nh) * nh + 1.0f) + 1e-7f;
    const real lobe = largest3(r.specular) > 0.0f ? 0.5f * a2 * nl * reciprocal(smith * ggx) : 0.0f;
    const real3 fresnel = lerp3(r.specular, splat3(1.0f), fifth_power(1.0f - lh));
    return add_scaled3(scale3(r.diffuse, diffuse), fresnel, lobe);
}

INLINE real3 brdf_urp(Reflectance r, real roughness, real3 normal, real3 to_eye, real3 to_light)
{
    const real3 halfway = normalize3(add3(to_light, to_eye));
    const real nh = saturate(dot3(normal, halfway)), lh = saturate(dot3(to_light, halfway));
    const real a2 = square(roughness);
    const real lobe = a2 / (square(nh * nh * (a2 - 1.0f) + 1.00001f) * max_real(lh * lh, 0.1f) *
                            (4.0f * roughness + 2.0f));
    return scale3(add_scaled3(r.diffuse, r.specular, lobe), saturate(dot3(normal, to_light)));
}

/* The BRDF times the cosine: what a light of colour 1 adds. */
INLINE real3 brdf_direct(int brdf, int profile, Reflectance r, real3 normal, real3 to_eye,
                         real3 to_light)
{
    if (brdf == BRDF_LAMBERT)
        return scale3(r.diffuse, saturate(dot3(normal, to_light)));
    const real roughness = brdf_roughness(r.smoothness, profile);
    if (profile == PROFILE_URP)
        return brdf_urp(r, roughness, normal, to_eye, to_light);
    return brdf_standard(r, roughness, normal, to_eye, to_light);
}

/* What baked light and reflections add. Both already include material occlusion. */
INLINE real3 brdf_indirect(int brdf, int profile, Reflectance r, real3 normal, real3 to_eye,
                           real3 diffuse_light, real3 specular_light)
{
    const real3 diffuse = mul3(r.diffuse, diffuse_light);
    if (brdf == BRDF_LAMBERT)
        return diffuse;
    const real nv = dot3(normal, to_eye);
    const real edge = profile == PROFILE_URP ? square(square(1.0f - saturate(nv)))
                                             : fifth_power(1.0f - abs_real(nv));
    const real grazing = saturate(r.smoothness + 1.0f - r.one_minus_reflectivity);
    const real reduction = reciprocal(1.0f + square(brdf_roughness(r.smoothness, profile)));
    return add_product3(diffuse, specular_light,
                        scale3(lerp3(r.specular, splat3(grazing), edge), reduction));
}

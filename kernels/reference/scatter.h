/* The BSDF's value, pdf and sampling. A response is the BRDF times pi and the cosine. */
#pragma once

#include "lighting/brdf.h"
#include "trace/sampling.h"

typedef struct {
    Reflectance reflectance;
    float3 normal, to_eye;
    float3 gloss_normal;     /* the normal, turned until the eye is in front of it */
    float roughness;         /* GGX's alpha */
    float gloss_probability; /* of sampling the specular lobe */
    int brdf, profile;
} Bsdf;

/* Sharper than this, a lobe's peak is lost to rounding. */
#define LEAST_ROUGHNESS 0.002f

INLINE float3 fresnel(const Reflectance *reflectance, float cosine)
{
    const float3 f0 = from_real3(reflectance->specular);
    return f0 + (1.0f - f0) * fifth_power(1.0f - saturate(cosine));
}

INLINE Bsdf bsdf_of(Reflectance reflectance, float3 normal, float3 to_eye, int brdf, int profile)
{
    const float facing = dot3f(normal, to_eye);
    const float gloss =
        largest3(reflectance.specular) > 0.0f ? largest3f(fresnel(&reflectance, facing)) : 0.0f;
    return (Bsdf){reflectance,
                  normal,
                  to_eye,
                  normalize3f(normal + to_eye * max_real(0.01f - facing, 0.0f)),
                  max_real(square(1.0f - reflectance.smoothness), LEAST_ROUGHNESS),
                  gloss / max_real(gloss + largest3(reflectance.diffuse), 1e-20f),
                  brdf,
                  profile};
}

typedef struct {
    float3 response;
    float pdf; /* per steradian, of bsdf_sample */
} BsdfEval;

/* A punctual light gets the rasterised frame's own formula. That dims its sharpest lobes to keep
 * highlights finite, which would turn a mirror black, so other light gets the same GGX lobe with
 * all its energy. */
NOT_INLINED void bsdf_eval(const Bsdf *s, const float3 *to_light, bool is_punctual,
                           float least_roughness, BsdfEval *out)
{
    const float3 l = *to_light, v = s->to_eye, n = s->gloss_normal;
    Reflectance reflectance = s->reflectance;
    if (!is_punctual)
        reflectance.specular = splat3(0.0f);
    out->response = from_real3(
        brdf_direct(s->brdf, s->profile, reflectance, SPREAD3(s->normal), SPREAD3(v), SPREAD3(l)));
    out->pdf = (1.0f - s->gloss_probability) * max_real(dot3f(s->normal, l), 0.0f) * M_1_PI_F;
    const float nl = dot3f(n, l), nv = dot3f(n, v), a = max_real(s->roughness, least_roughness);
    if (is_punctual || !(s->gloss_probability > 0.0f && nl > 0.0f))
        return;
    const float3 halfway = normalize3f(l + v), tilt = cross(n, halfway);
    const float ggx = square(a / (square(a * dot3f(n, halfway)) + dot3f(tilt, tilt)));
    const float smith = 0.5f / (2.0f * nl * nv * (1.0f - a) + a * (nl + nv));
    out->response += fresnel(&s->reflectance, dot3f(l, halfway)) * (ggx * smith * nl);
    out->pdf += s->gloss_probability * ggx * (0.5f * M_1_PI_F) /
                (nv + sqrt(a * a + (1.0f - a * a) * nv * nv));
}

/* For the specular lobe: Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical Caps". */
INLINE float3 bsdf_sample(const Bsdf *s, float2 u)
{
    const float probability = s->gloss_probability;
    const bool is_gloss = u.x < probability;
    const Basis basis = basis_about(is_gloss ? s->gloss_normal : s->normal);
    if (!is_gloss)
        return from_basis(
            basis, cosine_direction((float2)((u.x - probability) / (1.0f - probability), u.y)));
    const float3 v = s->to_eye, stretch = (float3)(s->roughness, s->roughness, 1.0f);
    const float3 eye = normalize3f(to_basis(basis, v) * stretch);
    const float z = (1.0f - u.x / probability) * (1.0f + eye.z) - eye.z;
    const float3 on_cap = (float3)(on_circle(u.y) * sqrt(saturate(1.0f - z * z)), z);
    const float3 halfway = from_basis(basis, normalize3f((on_cap + eye) * stretch));
    return halfway * (2.0f * dot3f(v, halfway)) - v;
}

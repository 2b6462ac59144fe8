/* Next-event estimation for directional, point, spot and area lights, which no ray can hit. */
#pragma once

#include "lighting/attenuation.h"
#include "lighting/pattern.h"
#include "trace/traverse.h"

/* Times the cosine at the receiver and the ray's transmittance, `color` is irradiance over pi. */
typedef struct {
    float3 color, direction;
    Ray ray;            /* of length 0 where nothing can shadow it */
    uint ignored_flags; /* the TRIANGLE_ flags of surfaces that do not shadow it */
    float pdf;          /* per steradian; 0 for a source that no ray can hit */
} LightSample;

INLINE float3 shadow_transmittance(const TraceScene *scene, const LightSample *sample)
{
    return trace_tinted(scene, sample->ray, (RayFilter){sample->ignored_flags, 0, 0});
}

/* Stops short by the errors of a hit's distance and of `to`, so that a light which lies on a
 * surface is not shadowed by it. */
INLINE Ray shadow_ray_to(float3 from, float3 to)
{
    Ray ray = ray_between(from, to);
    ray.length = ray.length * 0.9999f - largest3f(fabs(to)) * 0x1p-20f;
    return ray;
}

/* A source's size softens its shadow but leaves its light as the renderer computes it. */
INLINE LightSample sample_punctual_light(__global const GpuLight *light, float3 position, float2 u)
{
    const LightArrival centre = light_arrival(light, SPREAD3(position));
    const float3 direction = from_real3(centre.to_light);
    float3 spread = 0.0f;
    if (light->radius > 0.0f)
        spread = from_basis(basis_about(direction), (float3)(in_disc(u) * light->radius, 0.0f));
    const Ray ray = light->type == LIGHT_DIRECTIONAL
                        ? (Ray){position, normalize3f(direction + spread), FAR}
                        : shadow_ray_to(position, FLOAT3(light->position) + spread);
    return (LightSample){FLOAT3(light->color) * centre.attenuation, direction, ray,
                         TRIANGLE_NO_SHADOW, 0.0f};
}

INLINE float light_area(__global const GpuLight *light)
{
    return light->half_size[0] * light->half_size[1] * (light->shape == AREA_DISC ? M_PI_F : 4.0f);
}

/* Picks a point of the light by area. Within about its own size, where that alone would be noisy,
 * half the samples pick a cosine-weighted direction towards its plane instead. */
INLINE LightSample sample_area_light(__global const GpuLight *light, float3 position, float2 u)
{
    const float3 axis = FLOAT3(light->direction), right = FLOAT3(light->right);
    const Basis basis = {right, cross(axis, right), axis};
    const float3 offset = position - FLOAT3(light->position);
    const float3 p = to_basis(basis, offset);
    const float2 size = FLOAT2(light->half_size);
    const float by_direction = dot3f(p, p) < 2.0f * dot2f(size, size) ? 0.5f : 0.0f;
    float2 point;
    bool on_light = p.z > 0.0f;
    if (u.x < by_direction) {
        const float3 d = cosine_direction((float2)(u.x * 2.0f, u.y));
        point = (p.xy + d.xy * (p.z / d.z)) / size;
        on_light &= light->shape == AREA_DISC
                        ? dot2f(point, point) <= 1.0f
                        : abs_real(point.x) <= 1.0f && abs_real(point.y) <= 1.0f;
    } else {
        u.x = (u.x - by_direction) / (1.0f - by_direction);
        point = light->shape == AREA_DISC ? in_disc(u) : u * 2.0f - 1.0f;
    }
    if (!on_light)
        return (LightSample){0};
    const float3 target = FLOAT3(light->position) + from_basis(basis, (float3)(point * size, 0.0f));
    const float distance = length3f(target - position), cosine = p.z / distance;
    const float pdf = by_direction * cosine * M_1_PI_F +
                      (1.0f - by_direction) * square(distance) / (light_area(light) * cosine);
    const float window = saturate(1.0f - square(square(distance) * light->inverse_range_squared));
    const Ray ray = shadow_ray_to(position, target);
    return (LightSample){FLOAT3(light->color) * (window * M_1_PI_F / pdf), ray.direction, ray,
                         TRIANGLE_NO_SHADOW, 0.0f};
}

/* Out of line, so that rays to the many lights without one pay nothing for it. */
NOT_INLINED float3 look_up_pattern(__global const GpuPattern *patterns,
                                   __global const GpuLight *light, float3 position, float footprint)
{
    return from_real3(light_pattern(patterns, light, SPREAD3(position), footprint));
}

/* The factor of a light's cookie and IES profile. */
INLINE float3 pattern_at(const TraceScene *scene, __global const GpuLight *light, float3 position,
                         float footprint)
{
    return has_pattern(light) ? look_up_pattern(scene->patterns, light, position, footprint)
                              : (float3)1.0f;
}

/* Without pattern_at, since a light's baked shadows do not depend on it. */
INLINE LightSample sample_light(__global const GpuLight *light, float3 position, float2 u)
{
    LightSample sample = light->type == LIGHT_AREA ? sample_area_light(light, position, u)
                                                   : sample_punctual_light(light, position, u);
    if (light->shadows == SHADOWS_NONE)
        sample.ray.length = 0.0f;
    return sample;
}

/* About how much a light gives, and 0 only where it gives nothing. A probe's normal is zero. */
INLINE float light_importance(__global const GpuLight *light, float3 position, float3 normal)
{
    const float strength = mean3f(FLOAT3(light->color));
    if (light->type != LIGHT_AREA) {
        const LightArrival sample = light_arrival(light, SPREAD3(position));
        return strength * sample.attenuation * (dot3f(from_real3(sample.to_light), normal) >= 0);
    }
    const float3 offset = position - FLOAT3(light->position);
    const float area = light_area(light);
    return dot3f(offset, FLOAT3(light->direction)) > 0.0f
               ? strength * area / (M_PI_F * dot3f(offset, offset) + area)
               : 0.0f;
}

/* Bounds the work per sample: of more lights than this, every n-th is considered. */
enum { LIGHT_CANDIDATES = 32 };

/* One of the lights from `first` to before `end`, picked by importance with reservoir sampling, and
 * weighted to stand for them all. */
INLINE LightSample sample_lights(const TraceScene *scene, uint first, uint end, float3 position,
                                 float3 normal, float2 pick, float2 u)
{
    const uint stride = (end - first + LIGHT_CANDIDATES - 1) / LIGHT_CANDIDATES;
    float total = 0.0f, chosen_importance = 0.0f, choice = pick.x;
    uint chosen = 0;
    for (uint i = first + (uint)(pick.y * stride); i < end; i += stride) {
        const float importance = light_importance(&scene->lights[i], position, normal);
        if (!(importance > 0.0f))
            continue;
        total += importance;
        const float probability = importance / total;
        if (choice < probability) {
            chosen = i;
            chosen_importance = importance;
            choice /= probability;
        } else {
            choice = (choice - probability) / (1.0f - probability);
        }
    }
    if (chosen_importance == 0.0f)
        return (LightSample){0};
    LightSample sample = sample_light(&scene->lights[chosen], position, u);
    sample.color *= total / chosen_importance * stride;
    sample.color *= pattern_at(scene, &scene->lights[chosen], position, 0.0f);
    return sample;
}

/* For light that a surface sends straight to the eye or the lightmap, or else for bounced light. */
INLINE GpuLightList lights_for(const TraceScene *scene, bool bounced)
{
    const GpuLightList direct = {0, scene->info.punctual_count, scene->info.light_count};
    return bounced ? scene->info.bounced_lights : direct;
}

/* Against the scattered rays, which have `ray_pdf` in that direction. */
INLINE float light_mis_weight(const LightSample *sample, float ray_pdf)
{
    return sample->pdf > 0.0f ? mis_weight(sample->pdf, ray_pdf) : 1.0f;
}

INLINE float3 weighted_transmittance(const TraceScene *scene, const LightSample *sample,
                                     float ray_pdf)
{
    if (!(largest3f(sample->color) > 0.0f))
        return 0.0f;
    return light_mis_weight(sample, ray_pdf) * shadow_transmittance(scene, sample);
}

/* Irradiance over pi on a surface that also scatters cosine-weighted rays. */
INLINE float3 irradiance_from(const TraceScene *scene, const LightSample *sample, float3 normal)
{
    const float cosine = dot3f(sample->direction, normal);
    if (!(cosine > 0.0f))
        return 0.0f;
    return sample->color * (cosine * weighted_transmittance(scene, sample, cosine * M_1_PI_F));
}

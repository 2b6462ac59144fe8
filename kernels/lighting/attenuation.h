/* How much of a light reaches a point, before shadows. */
#pragma once

#include "common/gpu_light.h"
#include "common/maths.h"

/* The curves of docs/lighting.md. URP's floor on the squared distance is the least normal half. */
INLINE real distance_attenuation(int curve, real distance_squared, real inverse_range_squared)
{
    const real q = distance_squared * inverse_range_squared;
    if (curve == CURVE_BUILTIN)
        return saturate((1.0f - q) * (1.0f / 0.36f)) * reciprocal(1.0f + 25.0f * min_real(q, 1.0f));
    const real window = saturate(1.0f - q * q);
    if (curve == CURVE_URP)
        return square(window) / max_real(distance_squared, 0x1p-14f);
    return window / max_real(distance_squared, 1e-12f);
}

/* All three are cosines of angles from the spot's axis. */
INLINE real cone_attenuation(real cos_angle, real cos_outer, real cos_inner)
{
    return square(
        saturate((cos_angle - cos_outer) * (1.0f / max_real(cos_inner - cos_outer, 0.001f))));
}

typedef struct {
    real3 to_light; /* unit */
    real distance;  /* infinite for a directional light */
    real attenuation;
} LightArrival;

/* For directional, point and spot lights. A private copy stays in registers through a loop. */
INLINE LightArrival arrival_from(const GpuLight *light, real3 position)
{
    const real3 against_axis = scale3(LOAD3(light->direction), -1.0f);
    if (light->type == LIGHT_DIRECTIONAL)
        return (LightArrival){against_axis, INFINITY, 1.0f};
    const real3 offset = sub3(LOAD3(light->position), position);
    const real distance_squared = max_real(dot3(offset, offset), 1e-30f);
    LightArrival arrival;
    const real inverse_distance = rsqrt_real(distance_squared);
    arrival.distance = distance_squared * inverse_distance;
    arrival.to_light = scale3(offset, inverse_distance);
    arrival.attenuation =
        distance_attenuation(light->curve, distance_squared, light->inverse_range_squared);
    if (light->type == LIGHT_SPOT)
        arrival.attenuation *= cone_attenuation(dot3(arrival.to_light, against_axis),
                                                light->cos_outer, light->cos_inner);
    return arrival;
}

INLINE LightArrival light_arrival(__global const GpuLight *light, real3 position)
{
    const GpuLight copy = *light;
    return arrival_from(&copy, position);
}

INLINE mask light_reaches(LightArrival arrival, real3 normal)
{
    return min_real(arrival.attenuation, dot3(normal, arrival.to_light)) > 0.0f;
}

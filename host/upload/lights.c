#include "upload/lights.h"

#include "upload/patterns.h"

static FalloffCurve falloff_curve(Falloff falloff, Profile profile)
{
    if (falloff == FALLOFF_BUILTIN)
        return CURVE_BUILTIN;
    if (falloff == FALLOFF_GLTF)
        return CURVE_GLTF;
    if (profile == PROFILE_URP)
        return CURVE_URP;
    return falloff == FALLOFF_INVERSE_SQUARE ? CURVE_GLTF : CURVE_BUILTIN;
}

/* A pattern gives a point light a direction, and a directional one a position. */
static void set_patterns(const Light *light, GpuLight *gpu)
{
    Vec3 right, up;
    light_frame(light, &right, &up);
    vec3_store(right, gpu->right);
    vec3_store(light->direction, gpu->direction);
    vec3_store(light->position, gpu->position);
    gpu->cookie = cookie_pattern(light);
    gpu->ies = ies_pattern(light);
    if (light->type == LIGHT_SPOT)
        gpu->half_size[0] = gpu->half_size[1] = tanf(to_radians(light->spot_angle / 2.0f));
    if (light->type == LIGHT_DIRECTIONAL) {
        gpu->half_size[0] = light->cookie_size.x / 2.0f;
        gpu->half_size[1] = light->cookie_size.y / 2.0f;
    }
}

GpuLight light_to_gpu(const Light *light, Profile profile, LightMode mode, int channel)
{
    GpuLight gpu = {
        .type = light->type, .mode = mode, .channel = channel, .shadows = light->shadows};
    vec3_store(vec3_scale(vec3_mul(light->color, light_tint(light)), light->intensity), gpu.color);
    if (light_has_pattern(light))
        set_patterns(light, &gpu);
    if (light->type != LIGHT_POINT)
        vec3_store(light->direction, gpu.direction);
    if (light->type == LIGHT_DIRECTIONAL) {
        gpu.radius = tanf(to_radians(light->angle / 2.0f));
        return gpu;
    }
    vec3_store(light->position, gpu.position);
    /* Kept finite, so that a distance of 0 gives no NaN. */
    gpu.inverse_range_squared = min_float(1.0f / (light->range * light->range), 1e30f);
    if (light->type == LIGHT_AREA) {
        vec3_store(vec3_perpendicular(light->direction), gpu.right);
        gpu.shape = light->shape;
        gpu.half_size[0] = light->size.x / 2.0f;
        gpu.half_size[1] = light->size.y / 2.0f;
        return gpu;
    }
    gpu.curve = falloff_curve(light->falloff, profile);
    gpu.radius = light->radius;
    if (light->type == LIGHT_SPOT) {
        gpu.cos_outer = cosf(to_radians(light->spot_angle / 2.0f));
        gpu.cos_inner = cosf(to_radians(light->inner_spot_angle / 2.0f));
    }
    return gpu;
}

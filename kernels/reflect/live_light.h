/* The realtime and mixed lights at a ray's hit. Shadow maps cover only what the camera sees, so the
 * shadowmask stands in for them, and shadow rays where that has no answer. */
#pragma once

#include "lighting/attenuation.h"
#include "lighting/brdf.h"
#include "lighting/glass.h"
#include "lighting/mixing.h"
#include "lighting/shadowmask.h"
#include "lighting/subtractive.h"
#include "reflect/surface.h"
#include "trace/lights.h"

INLINE float mask_at_hit(const LitScene *scene, const HitPoint *at, const HitLight *light,
                         int channel)
{
    const int number = channel / MASK_CHANNEL_COUNT;
    BakedLight further = light->baked;
    if (number > 0 && light->is_lightmapped)
        further.shadowmask =
            lightmap_mask(&scene->baked, &at->instance->lightmap, number - 1, light->coord);
    else if (number > 0)
        find_probe_light(scene, at, number, &further);
    return shadowmask_select(unpack_rgba8(further.shadowmask), channel % MASK_CHANNEL_COUNT,
                             scene->frame->profile);
}

/* What a shadow map would give, with its strength. Dynamic objects are all instanced. */
NOT_INLINED float traced_shadow(const LitScene *scene, __global const GpuLiveLight *live,
                                const HitPoint *at, bool is_dynamic_only)
{
    if (live->map == SHADOW_MAP_NONE || (is_dynamic_only && !scene->tables.has_dynamic_casters))
        return 1.0f;
    TraceScene casters = scene->trace;
    casters.skips_flattened = is_dynamic_only;
    const Ray ray = live->light.type == LIGHT_DIRECTIONAL
                        ? (Ray){ray_start(at), -FLOAT3(live->light.direction), FAR}
                        : shadow_ray_to(ray_start(at), FLOAT3(live->light.position));
    const float3 tint = trace_tinted(&casters, ray, (RayFilter){TRIANGLE_NO_SHADOW, 0, 0});
    const bool tint_is_baked = live->light.mode == LIGHT_MIXED && !is_dynamic_only;
    return shadow_with_strength(shadow_map_transmittance(SPREAD3(tint), tint_is_baked),
                                live->shadow_strength);
}

/* `is_sharp` is for a ray that shows its hit in detail. Distance Shadowmask then has shadow edges
 * traced, since the frame's own are sharper than the mask's. */
INLINE float shadow_at_hit(const LitScene *scene, __global const GpuLiveLight *live,
                           const HitPoint *at, const HitLight *light, bool is_sharp)
{
    if (!at->instance->receives_shadows)
        return 1.0f;
    const int channel = live->light.channel;
    if (channel == NO_CHANNEL)
        return traced_shadow(scene, live, at, false);
    const float baked = mask_at_hit(scene, at, light, channel);
    if (is_sharp && live->mixing == MODE_DISTANCE_SHADOWMASK && live->map != SHADOW_MAP_NONE &&
        (!light->is_lightmapped || (baked > 0.0f && baked < 1.0f)))
        return traced_shadow(scene, live, at, false);
    return baked > 0.0f ? min_real(baked, traced_shadow(scene, live, at, true)) : 0.0f;
}

/* The direct term of all lights. Subtractive's main light darkens the lightmap in `light`. */
INLINE float3 live_light_at_hit(const LitScene *scene, const HitPoint *at, Reflectance reflectance,
                                float3 to_eye, bool is_sharp, HitLight *light)
{
    __global const GpuFrame *frame = scene->frame;
    float3 sum = 0.0f;
    for (uint i = 0; i < frame->light_count; i++) {
        __global const GpuLiveLight *live = scene->lights + i;
        const float3 offset = FLOAT3(live->sphere) - at->position;
        if (dot3f(offset, offset) > square(live->sphere[3]))
            continue;
        const LightArrival arrival = light_arrival(&live->light, SPREAD3(at->position));
        if (!light_reaches(arrival, SPREAD3(at->normal)))
            continue;
        const float3 pattern = pattern_at(&scene->trace, &live->light, at->position, 0.0f);
        const real3 color = mul3(LOAD3(live->light.color), SPREAD3(pattern));
        if (live->mixing == MODE_SUBTRACTIVE && light->is_lightmapped) {
            if ((int)i == frame->subtracted_light && at->instance->receives_shadows)
                light->baked.light =
                    subtractive_estimate(light->baked.light, SPREAD3(at->normal), arrival.to_light,
                                         color, traced_shadow(scene, live, at, true),
                                         LOAD3(frame->shadow_color), live->shadow_strength);
            continue;
        }
        const float strength =
            arrival.attenuation * shadow_at_hit(scene, live, at, light, is_sharp);
        if (strength > 0.0f)
            sum +=
                from_real3(mul3(brdf_direct(frame->brdf, frame->profile, reflectance,
                                            SPREAD3(at->normal), SPREAD3(to_eye), arrival.to_light),
                                color)) *
                strength;
    }
    return sum;
}

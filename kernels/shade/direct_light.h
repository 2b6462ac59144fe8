/* Lights a surface with the realtime and mixed lights. Both rendering paths end here. */
#pragma once

#include "lighting/attenuation.h"
#include "lighting/brdf.h"
#include "lighting/fog.h"
#include "lighting/ldr_buffer.h"
#include "lighting/mixing.h"
#include "lighting/shadow_fade.h"
#include "lighting/shadowmask.h"
#include "lighting/subtractive.h"
#include "shade/shadow_lookup.h"
#include "shade/surface.h"

typedef struct {
    __global const GpuLiveLight *lights;
    __global const uint *cell_lights; /* per cell, a bit for each light that may reach it */
    ShadowMaps maps;
} LiveLights;

#define LIGHT_PARAMETERS                                                                           \
    __global const GpuLiveLight *restrict lights, __global const uint *restrict cell_lights,       \
        __global const GpuShadowView *restrict shadow_views,                                       \
        __global const float *restrict still_shadows,                                              \
        __global const float *restrict moving_shadows
#define LIGHTS_FROM_PARAMETERS                                                                     \
    {                                                                                              \
        lights, cell_lights, { shadow_views, still_shadows, moving_shadows }                       \
    }

INLINE real frame_fade(__global const GpuFrame *frame, const Point *point)
{
    if (frame->profile == PROFILE_URP)
        return shadow_fade(shadow_fade_distance_urp(point->position, LOAD3(frame->camera.eye)),
                           shadow_fade_ramp_urp(frame->shadow_distance, frame->shadow_border));
    return shadow_fade(shadow_fade_distance(point->position, point->distance,
                                            LOAD3(frame->fade_centre), frame->fade_spherical),
                       (FadeRamp){frame->fade_scale, frame->fade_bias});
}

/* A patch of pixels while it is being lit. */
typedef struct {
    uint index;
    Point point;
    Surface surface;
    real fade;
} Receiver;

INLINE mask is_lightmapped(const Receiver *r) { return (r->surface.flags & FLAG_LIGHTMAPPED) != 0; }

INLINE real realtime_shadow(const LiveLights *scene, __global const GpuLiveLight *live,
                            __global const GpuFrame *frame, const Receiver *r, mask wanted)
{
    wanted &= (r->fade < 1.0f) & ((r->surface.flags & FLAG_RECEIVES_SHADOWS) != 0);
    return shadow_with_strength(
        shadow_lookup(&scene->maps, live, frame, r->index, &r->point, r->surface.normal, wanted),
        live->shadow_strength);
}

INLINE real baked_shadow(__global const GpuLiveLight *live, __global const GpuFrame *frame,
                         const Receiver *r)
{
    const real baked =
        shadowmask_select(unpack_rgba8(r->surface.shadowmask), live->light.channel, frame->profile);
    /* A Subtractive lightmap has no mask: its shadows are in its colour. */
    return live->mixing == MODE_SUBTRACTIVE ? (is_lightmapped(r) ? 1.0f : baked) : baked;
}

/* The factor on a light's direct term, or on what Subtractive takes out of the lightmap. */
INLINE real mixed_shadow(const LiveLights *scene, __global const GpuLiveLight *live,
                         __global const GpuFrame *frame, const Receiver *r, mask wanted)
{
    const real baked = baked_shadow(live, frame, r);
    const bool subtractive = live->mixing == MODE_SUBTRACTIVE;
    /* Unity 5's rule would leave dynamic objects unlit in Subtractive, against its own manual. */
    if (live->map == SHADOW_MAP_NONE)
        return mix_without_shadow_map(live->mixing,
                                      subtractive ? PROFILE_BUILTIN2018 : frame->profile, baked,
                                      is_lightmapped(r));
    if (live->mixing != MODE_DISTANCE_SHADOWMASK)
        wanted &= baked > 0.0f;
    const real realtime = realtime_shadow(scene, live, frame, r, wanted);
    /* The built-in pipeline has Subtractive only in forward, which scales the light by the probe.
     */
    const bool scales = subtractive && frame->profile != PROFILE_URP;
    const real mixed =
        mix_shadows(live->mixing, frame->profile, realtime, scales ? 1.0f : baked, r->fade);
    return scales ? baked * mixed : mixed;
}

/* What the lights have added up to so far. */
typedef struct {
    real3 color;
    ureal ldr; /* used in its place by the LDR light buffer */
    bool is_ldr;
} LightSum;

INLINE void light_sum_add(LightSum *sum, real3 color)
{
    if (sum->is_ldr)
        sum->ldr = ldr_add(sum->ldr, color);
    else
        sum->color = add3(sum->color, color);
}

/* Adds one light's direct term. For Subtractive's main light, it also darkens the lightmap. */
INLINE void apply_light(const LiveLights *scene, uint number, __global const GpuFrame *frame,
                        const Receiver *r, LightSum *sum, real *main_shadow)
{
    __global const GpuLiveLight *live = scene->lights + number;
    const bool subtracts = (int)number == frame->subtracted_light;
    mask live_pixels = r->point.covered;
    if (live->mixing == MODE_SUBTRACTIVE)
        live_pixels &= !is_lightmapped(r);
    mask wanted = subtracts ? r->point.covered : live_pixels;
    wanted &= light_may_reach(&live->light, r->point.position, r->surface.normal);
    if (!any_lane(wanted))
        return;

    const real shadow = mixed_shadow(scene, live, frame, r, wanted);
    if (subtracts)
        *main_shadow = shadow;
    const mask lit = wanted & live_pixels & (shadow > 0.0f);
    if (!any_lane(lit))
        return;
    const LightArrival arrival = light_arrival(&live->light, r->point.position);
    const real3 response = brdf_direct(frame->brdf, frame->profile, r->surface.reflectance,
                                       r->surface.normal, r->point.to_eye, arrival.to_light);
    light_sum_add(sum, mul3(response, scale3(LOAD3(live->light.color),
                                             lit ? arrival.attenuation * shadow : 0.0f)));
}

INLINE real3 subtracted_lightmap(const LiveLights *scene, __global const GpuFrame *frame,
                                 const Receiver *r, real main_shadow)
{
    const Surface *s = &r->surface;
    real3 baked = s->baked;
    if (frame->subtracted_light != NO_LIGHT) {
        __global const GpuLiveLight *sun = scene->lights + frame->subtracted_light;
        baked = subtractive_estimate(baked, s->normal, scale3(LOAD3(sun->light.direction), -1.0f),
                                     LOAD3(sun->light.color), main_shadow,
                                     LOAD3(frame->shadow_color), sun->shadow_strength);
    }
    return scale3(mul3(s->reflectance.diffuse, baked), is_lightmapped(r) ? s->occlusion : 0.0f);
}

INLINE real3 light_receiver(const LiveLights *scene, __global const GpuFrame *frame,
                            const Receiver *r, bool ldr)
{
    LightSum sum = {r->surface.own_light, ldr ? ldr_encode(r->surface.own_light) : 0, ldr};
    real main_shadow = 1.0f;
    const uint words = (frame->light_count + 31) / 32;
    for (uint word = 0; word < words; word++) {
        uint bits = 0xffffffffu >> (32 - min(frame->light_count - word * 32, 32u));
        if (frame->has_cell_lights)
            bits = scene->cell_lights[r->index / CELL_PIXELS * words + word];
        for (; bits; bits &= bits - 1)
            apply_light(scene, word * 32 + lowest_bit(bits), frame, r, &sum, &main_shadow);
    }
    if (frame->mode == MODE_SUBTRACTIVE)
        light_sum_add(&sum, subtracted_lightmap(scene, frame, r, main_shadow));
    const real3 color = ldr ? ldr_decode(sum.ldr) : sum.color;
    if (frame->fog_mode == FOG_NONE)
        return color;
    return lerp3(LOAD3(frame->fog_color), color,
                 fog_transmittance(frame->fog_mode, r->point.distance, frame->fog_density,
                                   frame->fog_start, frame->fog_end));
}

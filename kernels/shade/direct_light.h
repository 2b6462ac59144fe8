/* Lights a run with the realtime and mixed lights. Both rendering paths end here. */
#pragma once

#include "lighting/attenuation.h"
#include "lighting/brdf.h"
#include "lighting/fog.h"
#include "lighting/subtractive.h"
#include "shade/light_shadow.h"
#include "shade/live_pattern.h"
#include "shade/sky.h"

typedef struct {
    GROUP_FIELDS(LIGHT_ARGUMENTS)
} LiveLights;

/* The LDR light buffer rounds the sum after each light. */
INLINE void add_light(Surface *surface, real3 color, bool ldr)
{
    surface->radiance = ldr ? ldr_decode(ldr_add(ldr_encode(surface->radiance), color))
                            : add3(surface->radiance, color);
}

INLINE void subtract_from_lightmap(__global const GpuLiveLight *sun, __global const GpuFrame *frame,
                                   Surface *s, real3 color, real shadow)
{
    s->baked =
        subtractive_estimate(s->baked, s->normal, scale3(LOAD3(sun->light.direction), -1.0f), color,
                             shadow, LOAD3(frame->shadow_color), sun->shadow_strength);
}

/* Adds one light's direct term. Subtractive's main light also darkens the lightmap. */
INLINE void apply_light(const LiveLights *lights, const ShadowMaps *maps, uint number,
                        __global const GpuFrame *frame, Receivers *r, bool ldr)
{
    __global const GpuLiveLight *live = lights->lights + number;
    const bool subtracts = (int)number == frame->subtracted_light;
    const bool skips_lightmapped = live->mixing == MODE_SUBTRACTIVE;
    if (r->box.is_known && light_is_culled(live, &r->box))
        return;
    const RunShadow run_shadow = classify_run(maps, live, &r->box);
    if (is_all_shadowed(run_shadow) && r->is_all_unfaded && live->shadow_strength == 1.0f &&
        !subtracts)
        return;

    const GpuLight light = live->light;
    real3 to_light[RUN_PATCHES];
    real attenuations[RUN_PATCHES];
    PixelSet wanted;
    PatchSet patches = 0;
    FOR_PATCHES (i, r->covered) {
        const LightArrival arrival = arrival_from(&light, r->points[i].position);
        to_light[i] = arrival.to_light;
        attenuations[i] = arrival.attenuation;
        const mask skipped =
            mask_of(skips_lightmapped && !subtracts) & is_lightmapped(r->surfaces + i);
        wanted.lanes[i] =
            r->points[i].covered & light_reaches(arrival, r->surfaces[i].normal) & !skipped;
        patches |= patch_if_any(i, wanted.lanes[i]);
    }
    wanted.patches = patches;
    const bool is_patterned = has_pattern(&live->light);
    real3 colors[RUN_PATCHES];
    if (is_patterned)
        apply_pattern(lights->patterns, &live->light, &frame->camera, r, &wanted, colors);
    patches = wanted.patches;
    real shadows[RUN_PATCHES];
    map_visibility(maps, live, frame, r, run_shadow, &wanted, mask_always_applies(live), shadows);

    PatchSet lit = 0;
    /* A fast path for runs whose shadow needs neither the mask nor the fade. */
    const PatchSet plain = RUN_PATCHES > 1 && only_map_applies(live, frame, r) ? patches : 0;
    const float strength = live->shadow_strength;
    FOR_PATCHES (i, plain) {
        shadows[i] =
            wanted.lanes[i] ? shadow_with_strength(shadows[i], strength) * attenuations[i] : 0.0f;
        lit |= patch_if_any(i, shadows[i] > 0.0f);
    }
    FOR_PATCHES (i, patches & ~plain) {
        real shadow = mixed_shadow(maps, live, frame, r, i, shadows[i]);
        if (subtracts)
            subtract_from_lightmap(live, frame, r->surfaces + i,
                                   is_patterned ? colors[i] : LOAD3(light.color), shadow);
        if (skips_lightmapped)
            shadow = is_lightmapped(r->surfaces + i) ? 0.0f : shadow;
        shadows[i] = wanted.lanes[i] ? shadow * attenuations[i] : 0.0f;
        lit |= patch_if_any(i, shadows[i] > 0.0f);
    }
    prepare_for_brdf(r, frame, lit);
    const int brdf = frame->brdf, profile = frame->profile;
    FOR_PATCHES (i, lit) {
        Surface *s = r->surfaces + i;
        const real3 response =
            brdf_direct(brdf, profile, s->reflectance, s->normal, r->to_eye[i], to_light[i]);
        const real3 color = is_patterned ? colors[i] : LOAD3(light.color);
        add_light(s, mul3(response, scale3(color, shadows[i])), ldr);
    }
}

/* Leaves each pixel's colour, with fog, as its surface's radiance. */
INLINE void light_receivers(const LiveLights *lights, const ShadowMaps *maps,
                            __global const GpuFrame *frame, Receivers *r, bool ldr)
{
    if (!r->covered)
        return;
    const uint words = (frame->light_count + 31) / 32;
    for (uint word = 0; word < words; word++) {
        uint bits = 0xffffffffu >> (32 - min(frame->light_count - word * 32, 32u));
        if (frame->has_cell_lights)
            bits = lights->cell_lights[r->run.index / CELL_PIXELS * words + word];
        for (; bits; bits &= bits - 1)
            apply_light(lights, maps, word * 32 + lowest_bit(bits), frame, r, ldr);
    }
    if (frame->mode == MODE_SUBTRACTIVE) {
        prepare_for_brdf(r, frame, r->covered);
        FOR_PATCHES (i, r->covered) {
            Surface *s = r->surfaces + i;
            add_light(s,
                      scale3(mul3(s->reflectance.diffuse, s->baked),
                             is_lightmapped(s) ? s->occlusion : 0.0f),
                      ldr);
        }
    }
    FOR_PATCHES (i, frame->fog_mode == FOG_NONE ? 0 : r->covered) {
        const real clear = fog_transmittance(frame->fog_mode, r->points[i].distance,
                                             frame->fog_density, frame->fog_start, frame->fog_end);
        r->surfaces[i].radiance = lerp3(LOAD3(frame->fog_color), r->surfaces[i].radiance, clear);
    }
}

/* Stores the colours, and the sky wherever nothing covers it. */
INLINE void store_receivers(const Receivers *r, __global const GpuFrame *frame,
                            __global const float *sky_texels, __global uint *colors)
{
    FOR_PATCHES (i, ALL_PATCHES) {
        const uint index = r->run.index + i * LANES;
        real3 color = r->covered >> i & 1 ? r->surfaces[i].radiance : splat3(0.0f);
        if (!all_lanes(r->points[i].covered)) {
            const real3 direction = pixel_ray(&frame->camera, patch_of(r->run, i)).direction;
            color = choose3(r->points[i].covered, color,
                            sky_radiance(&frame->sky, sky_texels, direction, 0.0f));
        }
        stream_color(colors, frame->extent.pixel_count, index, pre_exposed(frame, color));
    }
}

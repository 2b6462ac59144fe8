/* Turns triangle ids into surfaces: textures, normal maps, baked light and reflections. */
#pragma once

#include "lighting/brdf.h"
#include "shade/baked_light.h"
#include "shade/sky.h"
#include "shade/surface.h"

INLINE UvField map_uv(const Geometry *geometry, const Part *part, const Hit *hit, int kind)
{
    if (part->material->maps[kind].uv_set)
        return hit_second_uv(geometry, part, hit);
    return hit->uv;
}

/* The texel of each of the material's maps. One loop serves all, which keeps the kernel small. */
INLINE void sample_maps(const Geometry *geometry, const Part *part, const Hit *hit,
                        ureal samples[MAP_COUNT])
{
#pragma nounroll
    for (int kind = 0; kind < MAP_COUNT; kind++) {
        __global const GpuMap *map = part->material->maps + kind;
        if (!map->level_count)
            continue;
        const UvField uv = map_uv(geometry, part, hit, kind);
        samples[kind] = texture_sample(geometry->texels, map, uv.at, uv.per_x, uv.per_y);
    }
}

INLINE real3 mapped_normal(const Geometry *geometry, const Part *part, const Hit *hit, ureal texel)
{
    const UvField uv = map_uv(geometry, part, hit, MAP_NORMAL);
    const real4 tangent = hit_tangent(geometry, part, hit, &uv), tilt = unpack_rgba8(texel);
    const float scale = part->material->normal_scale;
    const real3 along = add_scaled3(scale3(hit->normal, greater(tilt.z * 2.0f - 1.0f, 1e-3f)),
                                    xyz(tangent), (tilt.x * 2.0f - 1.0f) * scale);
    return normalize3(add_scaled3(along, cross3(hit->normal, xyz(tangent)),
                                  (tilt.y * 2.0f - 1.0f) * scale * tangent.w));
}

/* The surface before any light: own_light is its emission. */
INLINE Surface bare_surface(const Geometry *geometry, __global const GpuFrame *frame,
                            const Part *part, const Hit *hit)
{
    __global const GpuMaterial *material = part->material;
    __global const GpuMap *maps = material->maps;
    ureal samples[MAP_COUNT];
    sample_maps(geometry, part, hit, samples);

    Surface s;
    real3 albedo = LOAD3(material->albedo);
    s.alpha = material->alpha;
    if (maps[MAP_ALBEDO].level_count) {
        const real4 texel = unpack_srgba8(samples[MAP_ALBEDO]);
        albedo = mul3(albedo, xyz(texel));
        s.alpha *= texel.w;
    }
    if (part->instance->has_colors) {
        const real4 color = hit_color(geometry, part, hit);
        albedo = mul3(albedo, xyz(color));
        s.alpha *= color.w;
    }
    real metallic = material->metallic, smoothness = material->smoothness;
    if (maps[MAP_METALLIC_ROUGHNESS].level_count) {
        smoothness =
            1.0f - (1.0f - smoothness) * unpack_unorm(samples[MAP_METALLIC_ROUGHNESS], 8, 255);
        metallic *= unpack_unorm(samples[MAP_METALLIC_ROUGHNESS], 16, 255);
    }
    if (frame->brdf == BRDF_LAMBERT)
        s.reflectance = reflectance_lambert(albedo);
    else if (material->specular_workflow)
        s.reflectance = reflectance_from_specular(albedo, LOAD3(material->specular), smoothness,
                                                  frame->profile);
    else
        s.reflectance = reflectance_from_metallic(albedo, metallic, smoothness);

    s.normal = hit->normal;
    if (maps[MAP_NORMAL].level_count)
        s.normal = mapped_normal(geometry, part, hit, samples[MAP_NORMAL]);
    s.occlusion = 1.0f;
    if (maps[MAP_OCCLUSION].level_count)
        s.occlusion =
            lerp(1.0f, unpack_unorm(samples[MAP_OCCLUSION], 0, 255), material->occlusion_strength);
    s.own_light = LOAD3(material->emission);
    if (maps[MAP_EMISSION].level_count)
        s.own_light = mul3(s.own_light, xyz(unpack_srgba8(samples[MAP_EMISSION])));
    if (material->unlit) {
        s.reflectance = reflectance_lambert(splat3(0.0f));
        s.own_light = albedo;
    }
    return s;
}

INLINE real3 reflected_sky(__global const GpuFrame *frame, __global const float *sky_texels,
                           const Surface *s, real3 to_eye)
{
    if (frame->reflections == REFLECTIONS_NONE || frame->brdf == BRDF_LAMBERT)
        return splat3(0.0f);
    const real3 mirrored = sub3(scale3(s->normal, 2.0f * dot3(s->normal, to_eye)), to_eye);
    const real3 sky =
        sky_radiance(&frame->sky, sky_texels, mirrored, 1.0f - s->reflectance.smoothness);
    if (frame->reflections == REFLECTIONS_SKY)
        return sky;
    const real in_the_open = luminance3(sky_radiance(&frame->sky, sky_texels, s->normal, 1.0f));
    return scale3(sky, saturate(luminance3(s->baked) / greater(in_the_open, 1e-12f)));
}

INLINE Surface part_surface(const Geometry *geometry, const BakedData *baked,
                            __global const GpuFrame *frame, __global const float *sky_texels,
                            const Part *part, PixelRay ray, const Point *point)
{
    __global const GpuInstance *instance = part->instance;
    const Hit hit = hit_part(geometry, &frame->camera, part, ray);
    Surface s = bare_surface(geometry, frame, part, &hit);
    const real3 front_normal = s.normal;
    if (part->material->double_sided)
        s.normal = scale3(s.normal, hit.from_behind ? (real)-1.0f : 1.0f);

    const bool lightmapped = instance->baked_source != LIT_BY_PROBES;
    BakedLight light;
    if (lightmapped)
        light =
            lightmap_lookup(baked, &instance->lightmap, lightmap_place(geometry, baked, part, &hit),
                            front_normal, frame->profile);
    else
        light =
            probe_volume_lookup(baked, &instance->probes, point->position, s.normal, part->pixels);
    s.baked = light.light;
    s.shadowmask = instance->receives_shadows ? light.shadowmask : 0xffffffffu;
    s.flags = (lightmapped ? FLAG_LIGHTMAPPED : 0) |
              (instance->receives_shadows ? FLAG_RECEIVES_SHADOWS : 0);
    if (part->material->unlit)
        return s;

    const real diffuse_share = lightmapped && frame->mode == MODE_SUBTRACTIVE ? 0.0f : s.occlusion;
    const real3 reflection =
        scale3(reflected_sky(frame, sky_texels, &s, point->to_eye), s.occlusion);
    s.own_light =
        add3(s.own_light, brdf_indirect(frame->brdf, frame->profile, s.reflectance, s.normal,
                                        point->to_eye, scale3(s.baked, diffuse_share), reflection));
    return s;
}

/* At least one lane must be covered. The others get values that mean nothing. */
INLINE Surface resolve_surface(const Geometry *geometry, const BakedData *baked,
                               __global const GpuFrame *frame, __global const float *sky_texels,
                               ureal ids, PixelRay ray, const Point *point)
{
    Surface surface;
    mask pending = point->covered;
    bool is_first = true;
    do {
        const Part part = next_part(geometry, ids, pending);
        const Surface s = part_surface(geometry, baked, frame, sky_texels, &part, ray, point);
        if (is_first)
            surface = s;
        else
            surface = choose_surface(part.pixels, &s, &surface);
        is_first = false;
        pending &= !part.pixels;
    } while (LANES > 1 && any_lane(pending));
    return surface;
}

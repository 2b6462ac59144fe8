/* Turns triangle ids into surfaces: textures, normal maps, baked light and reflections. */
#pragma once

#include "lighting/brdf.h"
#include "lighting/material.h"
#include "lighting/normal_map.h"
#include "lighting/reflection.h"
#include "shade/attributes.h"
#include "shade/back_light.h"
#include "shade/sky.h"
#include "shade/surface.h"

/* What has been looked up for a part's patches. */
typedef struct {
    Attributes mesh;
    ureal texels[MAP_COUNT][RUN_PATCHES];
    BakedLight baked[RUN_PATCHES];
    real3 realtime[RUN_PATCHES]; /* from the coarse lightmap, if the instance has one */
    PatchSet back_lit;           /* whose backs the probes light, in place of the lightmaps */
} PartSamples;

/* One loop serves all of the material's maps, which keeps the kernel small. */
INLINE void sample_maps(const Geometry *geometry, const Part *part, PartSamples *samples)
{
#pragma nounroll
    for (int kind = 0; kind < MAP_COUNT; kind++) {
        __global const GpuMap *map = part->material->maps + kind;
        if (!map->level_count)
            continue;
        texture_sample(geometry->texels, map, 1 + map->twin_count, part->patches, part->pixels,
                       samples->mesh.footprints[map->uv_set], samples->texels + kind);
        kind += map->twin_count;
    }
}

/* Makes the mesh's normals unit, and tilts them by the normal map. */
INLINE void finish_normals(const Part *part, PartSamples *samples, real3 untilted[RUN_PATCHES])
{
    real3 *normals = samples->mesh.normals;
    FOR_PATCHES (i, part->patches)
        normals[i] = normalize3(normals[i]);
    FOR_PATCHES (i, samples->back_lit)
        untilted[i] = normals[i];
    FOR_PATCHES (i, has_map(part->material, MAP_NORMAL) ? part->patches : 0)
        normals[i] = mapped_normal(normals[i], samples->mesh.tangents[i],
                                   samples->texels[MAP_NORMAL][i], part->material->normal_scale);
}

INLINE real3 seen_normal(const Part *part, const PartSamples *samples, uint i)
{
    if (!part->material->double_sided)
        return samples->mesh.normals[i];
    return scale3(samples->mesh.normals[i], samples->mesh.from_behind[i] ? (real)-1.0f : 1.0f);
}

INLINE void light_backs(const BakedData *baked, __global const GpuFrame *frame,
                        __global const float *depths, Run run, const Part *part,
                        const real3 untilted[RUN_PATCHES], PartSamples *samples)
{
    if (samples->back_lit && has_realtime_map(part->instance))
        atomic_or(baked->grid_was_used, 1u);
    FOR_PATCHES (i, samples->back_lit) {
        const mask backs = samples->mesh.from_behind[i] & part->pixels[i];
        const BakedLight front = samples->baked[i];
        BakedLight back =
            back_lookup(baked, 0, point_of(&frame->camera, depths, patch_of(run, i)).position,
                        scale3(untilted[i], -1.0f), seen_normal(part, samples, i), backs);
        /* Cut-outs are mostly foliage, which shades itself more finely than probes can tell. */
        if (part->material->alpha_mode == ALPHA_MASK)
            back.light = min3(back.light, has_realtime_map(part->instance)
                                              ? add3(front.light, samples->realtime[i])
                                              : front.light);
        samples->baked[i] = (BakedLight){choose3(backs, back.light, front.light),
                                         backs ? back.shadowmask : front.shadowmask};
        if (has_realtime_map(part->instance))
            samples->realtime[i] = choose3(backs, splat3(0.0f), samples->realtime[i]);
    }
}

INLINE void sample_part(const Geometry *geometry, const BakedData *baked,
                        __global const GpuFrame *frame, __global const float *depths, Run run,
                        const Part *part, PartSamples *samples)
{
    __global const GpuInstance *instance = part->instance;
    const PatchSet lightmapped = instance->baked_source == LIT_BY_PROBES ? 0 : part->patches;
    interpolate_part(geometry, baked, &frame->camera, run, part, &samples->mesh);
    sample_maps(geometry, part, samples);
    samples->back_lit = patches_with_backs(part, &samples->mesh);
    real3 untilted[RUN_PATCHES];
    finish_normals(part, samples, untilted);
    FOR_PATCHES (i, lightmapped)
        samples->baked[i] =
            lightmap_lookup(baked, &instance->lightmap, samples->mesh.lightmap_places[i],
                            samples->mesh.normals[i], frame->profile);
    FOR_PATCHES (i, has_realtime_map(instance) ? part->patches : 0)
        samples->realtime[i] =
            realtime_lookup(baked, &instance->realtime_map, samples->mesh.realtime_places[i]);
    light_backs(baked, frame, depths, run, part, untilted, samples);
    FOR_PATCHES (i, part->patches & ~lightmapped) {
        const Point point = point_of(&frame->camera, depths, patch_of(run, i));
        samples->baked[i] = probe_volume_lookup(baked, &instance->probes, point.position,
                                                seen_normal(part, samples, i), part->pixels[i]);
    }
}

/* The surface before any light: own_light is its emission. */
INLINE Surface bare_surface(__global const GpuFrame *frame, const Part *part,
                            const PartSamples *samples, uint i)
{
    __global const GpuMaterial *material = part->material;
    const real4 color =
        part->instance->has_colors ? samples->mesh.colors[i] : (real4){1.0f, 1.0f, 1.0f, 1.0f};
    const real3 albedo = material_base_color(material, xyz(color), samples->texels[MAP_ALBEDO][i]);
    Surface s;
    s.alpha = material_alpha(material, color.w, samples->texels[MAP_ALBEDO][i]);
    s.reflectance = material_reflectance(material, frame->brdf, frame->profile, albedo,
                                         samples->texels[MAP_METALLIC_ROUGHNESS][i]);
    s.normal = seen_normal(part, samples, i);
    s.occlusion = material_occlusion(material, samples->texels[MAP_OCCLUSION][i]);
    s.own_light = material_emission(material, samples->texels[MAP_EMISSION][i]);
    if (material->unlit) {
        s.reflectance = reflectance_lambert(splat3(0.0f));
        s.own_light = albedo;
    }
    return s;
}

INLINE real3 reflected_sky(__global const GpuFrame *frame, __global const float *sky_texels,
                           const Surface *s, real3 to_eye, real3 received)
{
    if (frame->reflections == REFLECTIONS_NONE || frame->brdf == BRDF_LAMBERT)
        return splat3(0.0f);
    const real3 mirrored = sub3(scale3(s->normal, 2.0f * dot3(s->normal, to_eye)), to_eye);
    const real3 sky =
        sky_radiance(&frame->sky, sky_texels, mirrored, 1.0f - s->reflectance.smoothness);
    if (frame->reflections == REFLECTIONS_SKY)
        return sky;
    const real3 in_the_open = sky_radiance(&frame->sky, sky_texels, s->normal, 1.0f);
    return reflection_indoors(sky, in_the_open, received, s->reflectance);
}

/* Lanes outside the part get values that mean nothing. */
INLINE Surface part_surface(__global const GpuFrame *frame, __global const float *sky_texels,
                            Run run, const Part *part, const PartSamples *samples, uint i)
{
    __global const GpuInstance *instance = part->instance;
    const mask lightmapped = samples->back_lit >> i & 1
                                 ? !samples->mesh.from_behind[i]
                                 : mask_of(instance->baked_source != LIT_BY_PROBES);
    Surface s = bare_surface(frame, part, samples, i);
    s.baked = samples->baked[i].light;
    s.shadowmask = instance->receives_shadows ? samples->baked[i].shadowmask : 0xffffffffu;
    s.flags = (lightmapped ? (ureal)FLAG_LIGHTMAPPED : 0) |
              (instance->receives_shadows ? FLAG_RECEIVES_SHADOWS : 0);
    if (part->material->unlit)
        return s;

    const real3 to_eye = towards_eye(&frame->camera, patch_of(run, i));
    /* Subtractive holds a lightmap back to darken it, and URP's holds realtime GI back with it. */
    const bool subtracts = frame->mode == MODE_SUBTRACTIVE;
    real3 received = s.baked,
          diffuse = subtracts ? choose3(lightmapped, splat3(0.0f), s.baked) : s.baked;
    if (has_realtime_map(instance)) {
        received = add3(received, samples->realtime[i]);
        if (subtracts && frame->profile == PROFILE_URP)
            s.baked = received;
        else
            diffuse = add3(diffuse, samples->realtime[i]);
    }
    const real3 reflection =
        scale3(reflected_sky(frame, sky_texels, &s, to_eye, received), s.occlusion);
    s.own_light =
        add3(s.own_light, brdf_indirect(frame->brdf, frame->profile, s.reflectance, s.normal,
                                        to_eye, scale3(diffuse, s.occlusion), reflection));
    return s;
}

INLINE Surface choose_surface(mask m, const Surface *a, const Surface *b)
{
    const Reflectance *p = &a->reflectance, *q = &b->reflectance;
    return (Surface){{choose3(m, p->diffuse, q->diffuse), choose3(m, p->specular, q->specular),
                      m ? p->one_minus_reflectivity : q->one_minus_reflectivity,
                      m ? p->smoothness : q->smoothness},
                     choose3(m, a->normal, b->normal),
                     m ? a->occlusion : b->occlusion,
                     choose3(m, a->own_light, b->own_light),
                     choose3(m, a->baked, b->baked),
                     m ? a->shadowmask : b->shadowmask,
                     m ? a->flags : b->flags,
                     m ? a->alpha : b->alpha};
}

/* Fills in the patches that show any triangle. */
INLINE void resolve_surfaces(const Geometry *geometry, const BakedData *baked,
                             __global const GpuFrame *frame, __global const float *sky_texels,
                             __global const float *depths, __global const uint *ids, Run run,
                             Surface surfaces[RUN_PATCHES])
{
    PartQueue queue;
    Part part;
    PartSamples samples;
    PatchSet filled = 0;
    for (queue_parts(&queue, geometry, ids, run); next_part(&queue, geometry, &part);
         filled |= part.patches) {
        sample_part(geometry, baked, frame, depths, run, &part, &samples);
        FOR_PATCHES (i, part.patches) {
            const Surface surface = part_surface(frame, sky_texels, run, &part, &samples, i);
            if (filled >> i & 1)
                surfaces[i] = choose_surface(part.pixels[i], &surface, surfaces + i);
            else
                surfaces[i] = surface;
        }
    }
}

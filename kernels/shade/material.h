/* Resolves the visibility buffer into surfaces: textures, normal maps, baked light and
 * reflections. */
#pragma once

#include "common/anisotropic.h"
#include "lighting/brdf.h"
#include "lighting/material.h"
#include "lighting/normal_map.h"
#include "shade/attributes.h"
#include "shade/back_light.h"
#include "shade/bicubic.h"
#include "shade/reflections.h"
#include "shade/surface.h"
#include "shade/traced.h"

/* What has been looked up for a submesh's patches. */
typedef struct {
    Attributes mesh;
    ureal texels[MAP_COUNT][RUN_PATCHES];
    BakedLight baked[RUN_PATCHES];
    real3 realtime[RUN_PATCHES]; /* from the coarse lightmap, if the instance has one */
    PatchSet back_lit;           /* the patches that show a back, which probes light */
    Reflectors around;           /* filled in by reflect_submesh */
} SubmeshSamples;

enum { ALL_MAPS = -1 };

/* Of one kind, or ALL_MAPS. One loop serves them all, which keeps the kernel small. */
INLINE void sample_maps(const Geometry *geometry, const Submesh *submesh, int only,
                        SubmeshSamples *samples)
{
#pragma nounroll
    for (int kind = 0; kind < MAP_COUNT; kind++) {
        __global const GpuMap *map = submesh->material->maps + kind;
        if (!map->level_count || (only != ALL_MAPS && kind != only))
            continue;
        const uint count = only == ALL_MAPS ? 1 + map->same_layout_count : 1;
        const Footprint *footprints = samples->mesh.footprints[map->uv_set];
        if (FINE_FILTERS)
            texture_sample_anisotropic(
                geometry->texels, map, count, (1u << MAP_ALBEDO | 1u << MAP_EMISSION) >> kind,
                submesh->patches, submesh->pixels, footprints, samples->texels + kind);
        else
            texture_sample(geometry->texels, map, count, submesh->patches, submesh->pixels,
                           footprints, samples->texels + kind);
        kind += map->same_layout_count;
    }
}

/* Normalises the interpolated normals, and applies the normal map. */
INLINE void finish_normals(const Submesh *submesh, SubmeshSamples *samples,
                           real3 untilted[RUN_PATCHES])
{
    real3 *normals = samples->mesh.normals;
    FOR_PATCHES (i, submesh->patches)
        normals[i] = normalize3(normals[i]);
    FOR_PATCHES (i, samples->back_lit)
        untilted[i] = normals[i];
    FOR_PATCHES (i, has_map(submesh->material, MAP_NORMAL) ? submesh->patches : 0)
        normals[i] = mapped_normal(normals[i], samples->mesh.tangents[i],
                                   samples->texels[MAP_NORMAL][i], submesh->material->normal_scale);
}

INLINE real3 facing_normal(const Submesh *submesh, const SubmeshSamples *samples, uint i)
{
    if (!submesh->material->double_sided)
        return samples->mesh.normals[i];
    return scale3(samples->mesh.normals[i], samples->mesh.from_behind[i] ? (real)-1.0f : 1.0f);
}

INLINE void light_backs(const BakedData *baked, __global const GpuFrame *frame,
                        __global const float *depths, Run run, const Submesh *submesh,
                        const real3 untilted[RUN_PATCHES], SubmeshSamples *samples)
{
    if (samples->back_lit && has_realtime_map(submesh->instance))
        atomic_or(baked->grid_was_used, 1u);
    FOR_PATCHES (i, samples->back_lit) {
        const mask backs = samples->mesh.from_behind[i] & submesh->pixels[i];
        const BakedLight front = samples->baked[i];
        BakedLight back =
            back_lookup(baked, 0, point_of(&frame->camera, depths, patch_of(run, i)).position,
                        scale3(untilted[i], -1.0f), facing_normal(submesh, samples, i), backs);
        /* Cut-outs are mostly foliage, whose self-shadowing is too fine for probes. So the back
         * gets no more light than the front. */
        if (submesh->material->alpha_mode == ALPHA_MASK)
            back.light = min3(back.light, has_realtime_map(submesh->instance)
                                              ? add3(front.light, samples->realtime[i])
                                              : front.light);
        samples->baked[i] =
            (BakedLight){choose3(backs, back.light, front.light),
                         backs ? back.shadowmask : front.shadowmask, back.sky_occlusion};
        if (has_realtime_map(submesh->instance))
            samples->realtime[i] = choose3(backs, splat3(0.0f), samples->realtime[i]);
    }
}

INLINE void sample_submesh(const Geometry *geometry, const BakedData *baked,
                           __global const GpuFrame *frame, __global const float *depths, Run run,
                           const Submesh *submesh, SubmeshSamples *samples)
{
    __global const GpuInstance *instance = submesh->instance;
    const PatchSet lightmapped = instance->baked_source == LIT_BY_PROBES ? 0 : submesh->patches;
    interpolate_submesh(geometry, baked, &frame->camera, run, submesh, &samples->mesh);
    sample_maps(geometry, submesh, ALL_MAPS, samples);
    samples->back_lit = patches_with_backs(submesh, &samples->mesh);
    real3 untilted[RUN_PATCHES];
    finish_normals(submesh, samples, untilted);
    const TexelWindow window =
        shared_texel_window(lightmap_texels(baked, &instance->lightmap), &instance->lightmap,
                            FINE_FILTERS ? 0 : lightmapped, samples->mesh.lightmap_coords);
    FOR_PATCHES (i, lightmapped)
        samples->baked[i] = FINE_FILTERS
                                ? bicubic_lightmap_lookup(baked, &instance->lightmap,
                                                          samples->mesh.lightmap_coords[i],
                                                          samples->mesh.normals[i], frame->profile)
                                : lightmap_lookup_in(baked, &instance->lightmap, &window,
                                                     samples->mesh.lightmap_coords[i],
                                                     samples->mesh.normals[i], frame->profile);
    FOR_PATCHES (i, has_realtime_map(instance) ? submesh->patches : 0)
        samples->realtime[i] =
            realtime_lookup(baked, &instance->realtime_map, samples->mesh.realtime_coords[i]);
    light_backs(baked, frame, depths, run, submesh, untilted, samples);
    FOR_PATCHES (i, submesh->patches & ~lightmapped) {
        const Point point = point_of(&frame->camera, depths, patch_of(run, i));
        samples->baked[i] =
            probe_volume_lookup(baked, &instance->probes, point.position,
                                facing_normal(submesh, samples, i), submesh->pixels[i]);
    }
}

INLINE real slope_variance(__global const GpuMaterial *material, const SubmeshSamples *samples,
                           uint i)
{
    __global const GpuMap *map = material->maps + MAP_NORMAL;
    if (!map->level_count)
        return samples->mesh.slope_variances[i];
    return samples->mesh.slope_variances[i] +
           normal_map_variance(map, samples->mesh.footprints[map->uv_set] + i,
                               samples->texels[MAP_NORMAL][i], material->normal_scale);
}

/* The surface before any light, so its radiance is its emission. */
INLINE Surface material_surface(__global const GpuFrame *frame, Run run, const Submesh *submesh,
                                const SubmeshSamples *samples, uint i)
{
    __global const GpuMaterial *material = submesh->material;
    const real4 color =
        submesh->instance->has_colors ? samples->mesh.colors[i] : (real4){1.0f, 1.0f, 1.0f, 1.0f};
    const real3 albedo = material_base_color(material, xyz(color), samples->texels[MAP_ALBEDO][i]);
    Surface s;
    s.alpha = material_alpha(material, color.w, samples->texels[MAP_ALBEDO][i]);
    s.reflectance = material_reflectance(material, frame->brdf, frame->profile, albedo,
                                         samples->texels[MAP_METALLIC_ROUGHNESS][i]);
    if (FINE_FILTERS)
        s.reflectance.smoothness =
            filtered_smoothness(s.reflectance.smoothness, slope_variance(material, samples, i));
    s.normal = facing_normal(submesh, samples, i);
    s.transmittance = splat3(0.0f);
    if (is_glass(material)) {
        s.alpha =
            material->alpha_mode == ALPHA_OPAQUE ? 1.0f : material_coverage(material, s.alpha);
        s.transmittance =
            material_transmittance(material, albedo, samples->texels[MAP_METALLIC_ROUGHNESS][i],
                                   dot3(s.normal, towards_eye(&frame->camera, patch_of(run, i))));
    }
    s.facet = samples->mesh.facets[i];
    s.occlusion = material_occlusion(material, samples->texels[MAP_OCCLUSION][i]);
    s.radiance = material_emission(material, samples->texels[MAP_EMISSION][i]);
    if (material->unlit) {
        s.reflectance = reflectance_lambert(splat3(0.0f));
        s.radiance = albedo;
    }
    return s;
}

INLINE mask lightmapped_lanes(const Submesh *submesh, const SubmeshSamples *samples, uint i)
{
    return samples->back_lit >> i & 1 ? !samples->mesh.from_behind[i]
                                      : mask_of(submesh->instance->baked_source != LIT_BY_PROBES);
}

INLINE bool submesh_reflects(__global const GpuFrame *frame, const Submesh *submesh)
{
    return has_reflections(frame) && !submesh->material->unlit;
}

/* Follows sample_submesh. */
INLINE void reflect_submesh(const BakedData *baked, __global const GpuFrame *frame,
                            __global const float *sky_texels, __global const float *depths, Run run,
                            const Submesh *submesh, SubmeshSamples *samples)
{
    if (!submesh_reflects(frame, submesh))
        return;
    __global const GpuInstance *instance = submesh->instance;
    const bool is_traced = baked->traced_layout.width > 0;
    Point points[RUN_PATCHES];
    real shares[RUN_PATCHES];
    real3 traced[RUN_PATCHES];
    Reflectors *r = &samples->around;
    r->patches = submesh->patches;
    r->points = points;
    r->traced = is_traced ? shares : 0;
    FOR_PATCHES (i, submesh->patches) {
        Reflectance reflectance =
            material_reflectance(submesh->material, BRDF_STANDARD, frame->profile, splat3(0.0f),
                                 samples->texels[MAP_METALLIC_ROUGHNESS][i]);
        if (is_traced)
            shares[i] = traced_share(submesh->material, reflectance);
        if (FINE_FILTERS)
            reflectance.smoothness = filtered_smoothness(
                reflectance.smoothness, slope_variance(submesh->material, samples, i));
        const real3 light = samples->baked[i].light;
        set_reflector(r, i, submesh->pixels[i], facing_normal(submesh, samples, i),
                      towards_eye(&frame->camera, patch_of(run, i)), reflectance,
                      has_realtime_map(instance) ? add3(light, samples->realtime[i]) : light);
    }
    FOR_PATCHES (i, baked->reflection_probe_count || is_traced ? submesh->patches : 0)
        points[i] = point_of(&frame->camera, depths, patch_of(run, i));
    FOR_PATCHES (i, is_traced ? submesh->patches : 0)
        shares[i] = traced_light(baked, &frame->camera, patch_of(run, i), points[i].distance,
                                 r->normals[i], submesh->pixels[i] & (shares[i] > 0.0f), traced + i)
                        ? shares[i]
                        : 0.0f;
    const PatchSet unfilled =
        baked->reflection_probe_count
            ? add_probes(baked, bounds_of_points(points, submesh->patches, submesh->pixels), r)
            : submesh->patches;
    FOR_PATCHES (i, unfilled) {
        const SkyOcclusion occlusion = {
            instance->baked_source == LIT_BY_PROBES ? 0 : &instance->lightmap,
            samples->mesh.lightmap_coords[i], !lightmapped_lanes(submesh, samples, i),
            samples->baked[i].sky_occlusion};
        add_sky(baked, frame, sky_texels, &occlusion, r, i);
    }
    if (submesh->material->metallic > 0.0f || submesh->material->specular_workflow)
        add_unexplained_light(frame, r);
    if (is_traced)
        find_gloss_bounce(baked, r);
    FOR_PATCHES (i, is_traced ? submesh->patches : 0)
        r->specular[i] =
            add_scaled3(scale3(r->specular[i], 1.0f - shares[i]), traced[i], shares[i]);
}

/* Lanes outside the submesh get values that mean nothing. */
INLINE Surface submesh_surface(const BakedData *baked, __global const GpuFrame *frame, Run run,
                               const Submesh *submesh, const SubmeshSamples *samples, uint i)
{
    __global const GpuInstance *instance = submesh->instance;
    const mask lightmapped = lightmapped_lanes(submesh, samples, i);
    Surface s = material_surface(frame, run, submesh, samples, i);
    s.baked = samples->baked[i].light;
    s.shadowmask = instance->receives_shadows ? samples->baked[i].shadowmask : 0xffffffffu;
    s.flags = (lightmapped ? (ureal)FLAG_LIGHTMAPPED : 0) |
              (instance->receives_shadows ? FLAG_RECEIVES_SHADOWS : 0);
    if (submesh->material->unlit)
        return s;

    /* Subtractive keeps the lightmap out of `radiance` until the main light's shadow has darkened
     * it. URP darkens realtime GI with it. */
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
    if (baked->traced_layout.width)
        diffuse = add3(diffuse, samples->around.bounce[i]);
    diffuse = scale3(diffuse, s.occlusion);
    if (!submesh_reflects(frame, submesh)) {
        s.radiance = add_product3(s.radiance, s.reflectance.diffuse, diffuse);
        return s;
    }
    /* The mirror direction makes the same angle with the normal as the eye's, and is at hand. */
    s.radiance = add3(s.radiance, brdf_indirect(frame->brdf, frame->profile, s.reflectance,
                                                s.normal, samples->around.mirrored[i], diffuse,
                                                scale3(samples->around.specular[i], s.occlusion)));
    return s;
}

INLINE Surface choose_surface(mask m, const Surface *a, const Surface *b)
{
    const Reflectance *p = &a->reflectance, *q = &b->reflectance;
    return (Surface){{choose3(m, p->diffuse, q->diffuse), choose3(m, p->specular, q->specular),
                      m ? p->one_minus_reflectivity : q->one_minus_reflectivity,
                      m ? p->smoothness : q->smoothness},
                     choose3(m, a->normal, b->normal),
                     m ? a->facet : b->facet,
                     m ? a->occlusion : b->occlusion,
                     choose3(m, a->radiance, b->radiance),
                     choose3(m, a->baked, b->baked),
                     m ? a->shadowmask : b->shadowmask,
                     m ? a->flags : b->flags,
                     m ? a->alpha : b->alpha,
                     choose3(m, a->transmittance, b->transmittance)};
}

/* Fills in the patches that show any triangle. */
INLINE void resolve_surfaces(const Geometry *geometry, const BakedData *baked,
                             __global const GpuFrame *frame, __global const float *sky_texels,
                             __global const float *depths, __global const uint *ids, Run run,
                             Surface surfaces[RUN_PATCHES])
{
    SubmeshQueue queue;
    Submesh submesh;
    SubmeshSamples samples;
    PatchSet filled = 0;
    for (queue_submeshes(&queue, geometry, ids, run); next_submesh(&queue, geometry, &submesh);
         filled |= submesh.patches) {
        sample_submesh(geometry, baked, frame, depths, run, &submesh, &samples);
        reflect_submesh(baked, frame, sky_texels, depths, run, &submesh, &samples);
        FOR_PATCHES (i, submesh.patches) {
            const Surface surface = submesh_surface(baked, frame, run, &submesh, &samples, i);
            if (filled >> i & 1)
                surfaces[i] = choose_surface(submesh.pixels[i], &surface, surfaces + i);
            else
                surfaces[i] = surface;
        }
    }
}

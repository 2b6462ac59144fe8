/* The interpolated vertex attributes of a submesh's pixels. */
#pragma once

#include "shade/realtime_light.h"
#include "shade/specular_filter.h"
#include "shade/terminator.h"

/* Anisotropic filtering, specular anti-aliasing and bicubic lightmaps, in a program of their own so
 * that other frames do not pay for them. */
#ifndef FINE_FILTERS
#define FINE_FILTERS 0
#endif

enum { UV_SETS = 2 };

/* Only those that the instance and the material use are filled in. */
typedef struct {
    Footprint footprints[UV_SETS][RUN_PATCHES];
    TexCoord lightmap_coords[RUN_PATCHES], realtime_coords[RUN_PATCHES];
    real3 normals[RUN_PATCHES];  /* the front's, of any length */
    real4 tangents[RUN_PATCHES]; /* of any length; w is the side on which the bitangent lies */
    real4 colors[RUN_PATCHES];
    real slope_variances[RUN_PATCHES]; /* of the normal within a pixel; with FINE_FILTERS */
    mask from_behind[RUN_PATCHES];
    ureal facets[RUN_PATCHES]; /* facet words */
} Attributes;

/* A bit for each set of UVs that the material's maps read. */
INLINE uint uv_sets_of(__global const GpuMaterial *material)
{
    uint sets = 0;
#pragma unroll
    for (int kind = 0; kind < MAP_COUNT; kind++)
        sets |= (uint)(material->maps[kind].level_count > 0) << material->maps[kind].uv_set;
    return sets;
}

INLINE void interpolate_tangents(const Geometry *geometry, const Submesh *submesh,
                                 const Triangles *t, PatchSet patches,
                                 const Fragment fragments[RUN_PATCHES], real4 tangents[RUN_PATCHES])
{
    const CornerQuads q = corner_quads(geometry, t, 2);
    const Varying3 tangent = varying3(submesh->instance->axes, q);
    const real side = submesh->instance->mirrored ? -q.a.w : q.a.w;
    FOR_PATCHES (i, patches) {
        const real3 at = varying3_at(&tangent, fragments[i]);
        tangents[i] = (real4){at.x, at.y, at.z, permute(side, fragments[i].lane)};
    }
}

INLINE void interpolate_batch(const Geometry *geometry, const BakedData *baked,
                              __global const GpuCamera *camera, Run run, const Submesh *submesh,
                              const Batch *batch, Attributes *out)
{
    __global const GpuInstance *instance = submesh->instance;
    const PatchSet patches = batch->patches;
    const Triangles t = find_triangles(geometry, submesh, batch->ids);
    VaryingUv lightmap_uv;
    if (instance->baked_source == LIT_BY_CHARTS)
        lightmap_uv = chart_uv(baked->charts, chart_words(geometry, submesh, batch->ids));
    const CornerQuads positions = corner_quads(geometry, &t, 0);
    const Varying3 world = varying3(instance->axes, positions);
    const BarycentricEquations equations = barycentric_equations(camera, instance, &world, run);
    Fragment fragments[RUN_PATCHES];
    BarycentricSlopes slopes[RUN_PATCHES];
    FOR_PATCHES (i, patches)
        out->from_behind[i] =
            make_fragments(&equations, batch->lane_of[i], run, i, fragments + i, slopes + i) ^
            mask_of(instance->mirrored);

    const uint sets = uv_sets_of(submesh->material);
    CornerQuads uvs;
    if (sets || instance->baked_source == LIT_BY_SECOND_UV)
        uvs = corner_quads(geometry, &t, 3);
    if (instance->baked_source == LIT_BY_SECOND_UV)
        lightmap_uv = varying_uv(&uvs, 1);
    FOR_PATCHES (i, instance->baked_source == LIT_BY_PROBES ? 0 : patches) {
        out->lightmap_coords[i] = lightmap_coord(&instance->lightmap, lightmap_uv, fragments[i]);
        prefetch_lightmap(baked, &instance->lightmap, out->lightmap_coords[i]);
    }
    if (has_realtime_map(instance)) {
        const VaryingUv uv =
            chart_uv(baked->realtime_charts, realtime_words(geometry, submesh, batch->ids));
        FOR_PATCHES (i, patches)
            out->realtime_coords[i] = lightmap_coord(&instance->realtime_map, uv, fragments[i]);
    }
#pragma unroll
    for (int set = 0; set < UV_SETS; set++)
        FOR_PATCHES (i, sets >> set & 1 ? patches : 0)
            out->footprints[set][i] = footprint_at(varying_uv(&uvs, set), fragments[i], slopes[i]);

    const CornerQuads normals = corner_quads(geometry, &t, 1);
    const Varying3 normal = varying3(instance->normal_axes, normals);
    FOR_PATCHES (i, patches)
        out->normals[i] = varying3_at(&normal, fragments[i]);
    FOR_PATCHES (i, FINE_FILTERS ? patches : 0)
        out->slope_variances[i] = curvature_variance(
            out->normals[i], varying3_step(&normal, fragments[i].lane, slopes[i].per_x),
            varying3_step(&normal, fragments[i].lane, slopes[i].per_y));
    const Facets facets =
        facets_of(world.along_b, world.along_c, normal.first, normal.along_b, normal.along_c);
    FOR_PATCHES (i, patches)
        out->facets[i] = facet_word(&facets, fragments[i].lane, fragments[i].weights.b,
                                    fragments[i].weights.c, out->from_behind[i]);
    if (submesh->material->maps[MAP_NORMAL].level_count)
        interpolate_tangents(geometry, submesh, &t, patches, fragments, out->tangents);
    FOR_PATCHES (i, instance->has_colors ? patches : 0)
        out->colors[i] = (real4){varying_at(varying_half(&positions, 0), fragments[i]),
                                 varying_at(varying_half(&positions, 16), fragments[i]),
                                 varying_at(varying_half(&normals, 0), fragments[i]),
                                 varying_at(varying_half(&normals, 16), fragments[i])};
}

INLINE void interpolate_submesh(const Geometry *geometry, const BakedData *baked,
                                __global const GpuCamera *camera, Run run, const Submesh *submesh,
                                Attributes *out)
{
    __global const GpuCluster *cluster = geometry->clusters + submesh->first_cluster;
    const long first_id = (long)submesh->first_cluster * CLUSTER_SIZE;
    const TriangleTables tables = {(__global const uint4 *)geometry->corners +
                                       ((long)cluster->mesh_cluster * CLUSTER_SIZE - first_id),
                                   baked->charts +
                                       ((long)cluster->chart_cluster * CLUSTER_SIZE - first_id)};
    PatchSet pending = submesh->patches;
    do {
        Batch batch;
        next_batch(submesh, tables, &pending, &batch);
        interpolate_batch(geometry, baked, camera, run, submesh, &batch, out);
    } while (RUN_PATCHES > 1 && pending);
}

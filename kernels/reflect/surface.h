/* The surface that a ray meets, as a frame would show it: from the rasteriser's vertices, with its
 * maps, and with its baked light. */
#pragma once

#include "reflect/gpu_hits.h"
#include "shade/back_light.h"
#include "shade/reflections.h"
#include "trace/traverse.h"

typedef struct {
    GROUP_FIELDS(HIT_ARGUMENTS)
} HitTables;

typedef struct {
    TraceScene trace;
    Geometry geometry;
    BakedData baked;
    HitTables tables;
    GROUP_FIELDS(FRAME_ARGUMENTS)
    GROUP_FIELDS(LIGHT_ARGUMENTS)
} LitScene;

#define LIT_SCENE_PARAMETERS                                                                       \
    PARAMETERS(TRACE_ARGUMENTS), PARAMETERS(GEOMETRY_ARGUMENTS), PARAMETERS(BAKED_ARGUMENTS),      \
        PARAMETERS(HIT_ARGUMENTS), PARAMETERS(FRAME_ARGUMENTS), PARAMETERS(LIGHT_ARGUMENTS)

/* clang-format off */
#define LIT_SCENE_FROM_PARAMETERS                                                                  \
    {{TRACE_ARGUMENTS(INITIALISER_ROW, TRACE_ARGUMENTS) .stops_at_blended = true},                 \
     FROM_PARAMETERS(GEOMETRY_ARGUMENTS), FROM_PARAMETERS(BAKED_ARGUMENTS),                        \
     FROM_PARAMETERS(HIT_ARGUMENTS), FRAME_ARGUMENTS(INITIALISER_ROW, FRAME_ARGUMENTS)             \
     LIGHT_ARGUMENTS(INITIALISER_ROW, LIGHT_ARGUMENTS)}
/* clang-format on */

/* A ray cone, which picks mip levels (Akenine-Moller et al., "Texture Level of Detail Strategies
 * for Real-Time Ray Tracing"). */
typedef struct {
    float3 origin, direction; /* unit */
    float width, spread;      /* at the origin, and its growth per unit of length */
} Cone;

INLINE uint id_of_hit(const LitScene *scene, Hit hit)
{
    return scene->tables.ids[hit.point.triangle] + scene->tables.first_ids[hit.point.instance];
}

/* The normals are those of the side that the ray meets. */
typedef struct {
    __global const GpuCluster *cluster;
    __global const GpuInstance *instance;
    __global const GpuMaterial *material;
    __global const GpuVertex *corners[3];
    uint slot;
    float3 weights; /* barycentric */
    float3 position, face_normal, smooth_normal, normal;
    float distance, ray_offset;
    float footprint; /* the square of the cone's width on the triangle, over twice its area */
    float curvature; /* how fast the smooth normal turns, per unit of length */
    bool is_back;
} HitPoint;

#define BLEND_CORNERS(at, LOAD, member)                                                            \
    (LOAD((at)->corners[0]->member) * (at)->weights.x +                                            \
     LOAD((at)->corners[1]->member) * (at)->weights.y +                                            \
     LOAD((at)->corners[2]->member) * (at)->weights.z)

NOT_INLINED uint hit_texel(const LitScene *scene, const HitPoint *at, int kind)
{
    __global const GpuMap *map = &at->material->maps[kind];
    const float2 first = FLOAT2(at->corners[0]->uvs[map->uv_set]),
                 b = FLOAT2(at->corners[1]->uvs[map->uv_set]) - first,
                 c = FLOAT2(at->corners[2]->uvs[map->uv_set]) - first;
    const float2 uv = first + b * at->weights.y + c * at->weights.z;
    const float texels = cross2f(b, c) * map->width * map->height *
                         cross2f(FLOAT2(map->uv_matrix[0]), FLOAT2(map->uv_matrix[1]));
    /* Half of log2, rounded, from the float's exponent. */
    const int level = (as_int(abs_real(texels * at->footprint)) - 0x3f000000) >> 24;
    return texture_sample_level(scene->geometry.texels, map, (TexCoord){uv.x, uv.y}, max(level, 0));
}

INLINE uint hit_map(const LitScene *scene, const HitPoint *at, int kind)
{
    return has_map(at->material, kind) ? hit_texel(scene, at, kind) : WHITE_TEXEL;
}

INLINE float3 mapped_hit_normal(const LitScene *scene, const HitPoint *at, float3 front)
{
    if (!has_map(at->material, MAP_NORMAL) || !at->instance->has_tangents)
        return front;
    const float3 t = combine_rows(at->instance->axes, BLEND_CORNERS(at, FLOAT3, tangent));
    const float side = at->corners[0]->tangent[3];
    const real4 tangent = {t.x, t.y, t.z, at->instance->mirrored ? -side : side};
    return from_real3(mapped_normal(SPREAD3(front), tangent, hit_texel(scene, at, MAP_NORMAL),
                                    at->material->normal_scale));
}

/* Where the cone's axis meets the plane of triangle `id`, kept within the triangle. */
NOT_INLINED void find_hit_point(const LitScene *scene, uint id, const Cone *cone, HitPoint *at)
{
    const Geometry *geometry = &scene->geometry;
    at->cluster = geometry->clusters + id / CLUSTER_SIZE;
    at->slot = id % CLUSTER_SIZE;
    at->instance = geometry->instances + at->cluster->instance;
    at->material = geometry->materials + at->cluster->material;
    for (uint i = 0; i < 3; i++)
        at->corners[i] =
            geometry->vertices +
            geometry->corners[(at->cluster->mesh_cluster * CLUSTER_SIZE + at->slot) * 4 + i];
    __global const GpuInstance *instance = at->instance;
    const float3 first = FLOAT3(at->corners[0]->position), d = cone->direction;
    const float3 a = combine_rows(instance->axes, first) + FLOAT3(instance->origin),
                 b = combine_rows(instance->axes, FLOAT3(at->corners[1]->position) - first),
                 c = combine_rows(instance->axes, FLOAT3(at->corners[2]->position) - first);
    const float3 area = cross(b, c), side = cross(cone->origin - a, d);
    const float facing = -dot3f(area, d), twice_area = length3f(area);
    const float u = saturate(dot3f(side, c) / facing),
                v = clamp_real(-dot3f(side, b) / facing, 0.0f, 1.0f - u);
    at->weights = (float3)(1.0f - u - v, u, v);
    at->position = a + (b * u + c * v);
    at->distance = dot3f(at->position - cone->origin, d);
    at->is_back = (facing < 0.0f) != (instance->mirrored != 0);
    at->face_normal = normalize3f(facing < 0.0f ? -area : area);
    /* As the tracer's own offsets: 32 ulps of the coordinates and of the triangle's size. */
    at->ray_offset = 0x1p-18f * (largest3f(fabs(at->position)) + largest3f(fabs(b) + fabs(c)));
    at->footprint = square(cone->width + cone->spread * at->distance) /
                    max_real(abs_real(facing), 0.1f * twice_area);
    const float3 n = FLOAT3(at->corners[0]->normal);
    at->curvature = (length3f(FLOAT3(at->corners[1]->normal) - n) +
                     length3f(FLOAT3(at->corners[2]->normal) - n)) /
                    (length3f(b) + length3f(c));
    const float3 front =
        normalize3f(combine_rows(instance->normal_axes, BLEND_CORNERS(at, FLOAT3, normal)));
    at->smooth_normal = at->is_back ? -front : front;
    at->normal = mapped_hit_normal(scene, at, front) * (at->is_back ? -1.0f : 1.0f);
}

INLINE float3 ray_start(const HitPoint *at)
{
    return at->position + at->face_normal * at->ray_offset;
}

INLINE float4 corner_color(__global const GpuVertex *vertex)
{
    return (float4)(unpack_half(vertex->red_green), unpack_half(vertex->red_green >> 16),
                    unpack_half(vertex->blue_alpha), unpack_half(vertex->blue_alpha >> 16));
}

typedef struct {
    Reflectance reflectance;
    float3 emission;
    float3 transmittance; /* of glass */
    float coverage, occlusion;
} HitMaterial;

INLINE HitMaterial hit_material(const LitScene *scene, const HitPoint *at, float3 direction)
{
    __global const GpuMaterial *material = at->material;
    float4 color = 1.0f;
    if (at->instance->has_colors)
        color = corner_color(at->corners[0]) * at->weights.x +
                corner_color(at->corners[1]) * at->weights.y +
                corner_color(at->corners[2]) * at->weights.z;
    const uint texel = hit_map(scene, at, MAP_ALBEDO),
               gloss = hit_map(scene, at, MAP_METALLIC_ROUGHNESS);
    const real3 albedo = material_base_color(material, SPREAD3(color), texel);
    HitMaterial m;
    m.reflectance =
        material_reflectance(material, scene->frame->brdf, scene->frame->profile, albedo, gloss);
    m.emission = from_real3(
        material->unlit ? albedo : material_emission(material, hit_map(scene, at, MAP_EMISSION)));
    if (at->is_back && !material->double_sided)
        m.emission = 0.0f;
    m.transmittance = is_glass(material)
                          ? from_real3(material_transmittance(material, albedo, gloss,
                                                              dot3f(at->normal, direction)))
                          : (float3)0.0f;
    m.coverage = material->alpha_mode == ALPHA_BLEND
                     ? saturate(material_alpha(material, color.w, texel))
                     : 1.0f;
    m.occlusion = material_occlusion(material, hit_map(scene, at, MAP_OCCLUSION));
    return m;
}

INLINE TexCoord coord_in_map(__global const GpuLightmap *map, float2 uv)
{
    return (TexCoord){clamp_real(uv.x * map->scale[0] + map->offset[0], 0.0f, map->width - 1.0f),
                      clamp_real(uv.y * map->scale[1] + map->offset[1], 0.0f, map->height - 1.0f)};
}

INLINE float2 chart_uv_at(const HitPoint *at, __global const GpuChartTriangle *charts, uint cluster)
{
    __global const float(*uvs)[2] = charts[cluster * CLUSTER_SIZE + at->slot].corners;
    return FLOAT2(uvs[0]) * at->weights.x + FLOAT2(uvs[1]) * at->weights.y +
           FLOAT2(uvs[2]) * at->weights.z;
}

typedef struct {
    BakedLight baked;
    float3 realtime;
    TexCoord coord;
    bool is_lightmapped;
} HitLight;

/* From the probes, with the occlusion of one mask. */
NOT_INLINED void find_probe_light(const LitScene *scene, const HitPoint *at, uint mask_number,
                                  BakedLight *light)
{
    BakedData baked = scene->baked;
    baked.probes += mask_number * scene->tables.probe_light_count;
    if (at->instance->baked_source == LIT_BY_PROBES)
        *light = probe_volume_lookup(&baked, &at->instance->probes, SPREAD3(at->position),
                                     SPREAD3(at->normal), true);
    else
        *light = back_lookup(&baked, mask_number, SPREAD3(at->position), SPREAD3(at->smooth_normal),
                             SPREAD3(at->normal), true);
}

/* The back of a one-sided surface, which a camera culls, is lit as that of a two-sided one. */
INLINE HitLight hit_light(const LitScene *scene, const HitPoint *at)
{
    const BakedData *baked = &scene->baked;
    __global const GpuInstance *instance = at->instance;
    const bool has_charts = instance->baked_source == LIT_BY_CHARTS;
    HitLight light = {.is_lightmapped =
                          instance->baked_source != LIT_BY_PROBES && !(has_charts && at->is_back)};
    if (light.is_lightmapped) {
        light.coord =
            coord_in_map(&instance->lightmap,
                         has_charts ? chart_uv_at(at, baked->charts, at->cluster->chart_cluster)
                                    : BLEND_CORNERS(at, FLOAT2, uvs[1]));
        light.baked = lightmap_lookup(baked, &instance->lightmap, light.coord, SPREAD3(at->normal),
                                      scene->frame->profile);
    } else {
        find_probe_light(scene, at, 0, &light.baked);
    }
    if (has_realtime_map(instance) && !(has_charts && at->is_back)) {
        const float2 uv = chart_uv_at(at, baked->realtime_charts,
                                      at->cluster->mesh_cluster + instance->realtime_shift);
        light.realtime = from_real3(realtime_lookup(baked, &instance->realtime_map,
                                                    coord_in_map(&instance->realtime_map, uv)));
    }
    return light;
}

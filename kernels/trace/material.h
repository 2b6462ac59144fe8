/* Fetches the texels at a surface point, for lighting/material.h to evaluate. */
#pragma once

#include "common/texture.h"
#include "lighting/material.h"
#include "lighting/normal_map.h"
#include "trace/interaction.h"

/* Set by a program whose rays show in a picture, where mipmaps would blur it. */
#ifndef SHARP_MAPS
#define SHARP_MAPS 0
#endif

INLINE float4 vertex_color_at(const TraceScene *scene, SurfacePoint point)
{
    __global const half *colors = (__global const half *)attributes_at(scene, point)->colors;
    const float3 w = barycentric_weights(point);
    return vload_half4(0, colors) * w.x + vload_half4(1, colors) * w.y +
           vload_half4(2, colors) * w.z;
}

/* How many cells a triangle's parallelogram has, if each is half a lightmap texel wide, or an
 * eighth of a triangle that has no lightmap. Finer detail would only add noise to bounced light. */
INLINE float bounce_cells(LightmapTriangle t)
{
    return t.chart ? 4.0f * abs_real(cross2f(t.edges[0], t.edges[1])) : 64.0f;
}

/* The mip level whose texels are about that size. */
INLINE uint bounce_level(LightmapTriangle t, __global const GpuMap *map, float uv_area)
{
    const float samples = bounce_cells(t);
    const float stretch =
        cross2f(FLOAT2(map->uv_matrix[0]), FLOAT2(map->uv_matrix[1])) * map->width * map->height;
    /* Half of log2, from the float's exponent. */
    return max((as_int(abs_real(uv_area * stretch) / max_real(samples, 0.25f)) - 0x3f800000) >> 24,
               0);
}

NOT_INLINED uint sample_map(const TraceScene *scene, uint instance, uint triangle, float u, float v,
                            __global const GpuMap *map, bool sharp)
{
    const SurfacePoint point = {instance, triangle, (float2)(u, v)};
    __global const float(*uvs)[2] = attributes_at(scene, point)->uvs[map->uv_set];
    const float2 first = FLOAT2(uvs[1]) - FLOAT2(uvs[0]), second = FLOAT2(uvs[2]) - FLOAT2(uvs[0]);
    const float2 uv = FLOAT2(uvs[0]) + first * u + second * v;
    const uint level = sharp || SHARP_MAPS ? 0
                                           : bounce_level(lightmap_triangle_at(scene, point), map,
                                                          cross2f(first, second));
    return texture_sample_level(scene->texels, map, (TexCoord){uv.x, uv.y}, level);
}

INLINE uint map_texel_at(const TraceScene *scene, SurfacePoint point, int kind, bool sharp)
{
    __global const GpuMaterial *material = material_at(scene, point);
    if (!HAS_MAPS || !has_map(material, kind))
        return WHITE_TEXEL;
    return sample_map(scene, point.instance, point.triangle, point.uv.x, point.uv.y,
                      &material->maps[kind], sharp);
}

/* The share of rays that the surface stops. */
INLINE float coverage_at(const TraceScene *scene, SurfacePoint point)
{
    __global const GpuMaterial *material = material_at(scene, point);
    if (!HAS_CUTOUTS || material->alpha_mode == ALPHA_OPAQUE)
        return 1.0f;
    return material_coverage(material,
                             material_alpha(material, vertex_color_at(scene, point).w,
                                            map_texel_at(scene, point, MAP_ALBEDO, true)));
}

INLINE real3 base_color_at(const TraceScene *scene, SurfacePoint point)
{
    const float4 color = vertex_color_at(scene, point);
    return material_base_color(material_at(scene, point), SPREAD3(color),
                               map_texel_at(scene, point, MAP_ALBEDO, false));
}

INLINE Reflectance reflectance_at(const TraceScene *scene, SurfacePoint point, real3 base_color)
{
    return material_reflectance(material_at(scene, point), scene->info.brdf, scene->info.profile,
                                base_color,
                                map_texel_at(scene, point, MAP_METALLIC_ROUGHNESS, false));
}

/* Of the Lambertian surface that stands for this one in a bake. */
INLINE float3 albedo_at(const TraceScene *scene, SurfacePoint point)
{
    const real3 albedo = material_bake_albedo(
        material_at(scene, point), scene->info.brdf, scene->info.profile,
        base_color_at(scene, point), map_texel_at(scene, point, MAP_METALLIC_ROUGHNESS, false));
    return clamp(from_real3(albedo), 0.0f, 1.0f);
}

NOT_INLINED void find_glass_tint(const TraceScene *scene, const SurfacePoint *at,
                                 const float3 *direction, float3 *tint)
{
    const SurfacePoint point = *at;
    __global const GpuMaterial *material = material_at(scene, point);
    const float4 color = vertex_color_at(scene, point);
    const real3 base_color =
        material_base_color(material, SPREAD3(color), map_texel_at(scene, point, MAP_ALBEDO, true));
    const real3 passed = material_transmittance(
        material, base_color, map_texel_at(scene, point, MAP_METALLIC_ROUGHNESS, true),
        dot3f(interaction_at(scene, point, false).normal, *direction));
    *tint = fmax(from_real3(passed), 0.0f);
}

/* Per channel, the share of the light along `direction` that goes straight through the glass at
 * this point. It is 0 for any other material. Alpha is left out: see coverage_at. */
INLINE float3 transmittance_at(const TraceScene *scene, SurfacePoint point, float3 direction)
{
    float3 tint = 0.0f;
    if (HAS_GLASS && is_glass(material_at(scene, point)))
        find_glass_tint(scene, &point, &direction, &tint);
    return tint;
}

INLINE float3 emission_at(const TraceScene *scene, SurfacePoint point, bool back)
{
    __global const GpuMaterial *material = material_at(scene, point);
    if (back && !material->double_sided)
        return 0.0f;
    return from_real3(material_emission(material, map_texel_at(scene, point, MAP_EMISSION, false)));
}

/* Tilts the `normal` of one side by the normal map. The tangent follows the triangle's UVs. */
INLINE float3 mapped_normal_at(const TraceScene *scene, SurfacePoint point, bool back,
                               float3 normal)
{
    __global const GpuMaterial *material = material_at(scene, point);
    if (!has_map(material, MAP_NORMAL))
        return normal;
    const Triangle t = triangle_at(scene, point);
    __global const float(*uvs)[2] =
        attributes_at(scene, point)->uvs[material->maps[MAP_NORMAL].uv_set];
    const float2 first = FLOAT2(uvs[1]) - FLOAT2(uvs[0]), second = FLOAT2(uvs[2]) - FLOAT2(uvs[0]);
    const float uv_sign = cross2f(first, second) < 0.0f ? 1.0f : -1.0f, side = back ? -1.0f : 1.0f;
    const float3 tangent = normalize3f((t.edges[1] * first.y - t.edges[0] * second.y) * uv_sign);
    const bool is_mirrored = dot3f(cross(t.edges[0], t.edges[1]), t.face_normal) < 0.0f;
    const float3 front = normal * side;
    const real4 frame = {tangent.x, tangent.y, tangent.z, is_mirrored ? -uv_sign : uv_sign};
    return from_real3(mapped_normal(SPREAD3(front), frame,
                                    map_texel_at(scene, point, MAP_NORMAL, true),
                                    material->normal_scale)) *
           side;
}

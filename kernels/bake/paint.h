/* What a surface's material does to light: lets it through, reflects it or emits it. */
#pragma once

#include "bake/world.h"
#include "common/texture.h"
#include "lighting/reflectance.h"

/* Build options that leave out what a scene does not use. */
#ifndef HAS_MAPS
#define HAS_MAPS 1
#endif
#ifndef HAS_CUTOUTS
#define HAS_CUTOUTS 1
#endif
/* Set by a program whose rays show in a picture, where mipmaps would blur it. */
#ifndef SHARP_MAPS
#define SHARP_MAPS 0
#endif

INLINE __global const GpuMaterial *material_at(const World *world, Spot spot)
{
    return &world->materials[world->triangles[spot.triangle].material];
}

INLINE float4 vertex_color(const World *world, Spot spot)
{
    __global const half *colors = (__global const half *)world->paints[spot.triangle].colors;
    const float3 w = corner_weights(spot);
    return vload_half4(0, colors) * w.x + vload_half4(1, colors) * w.y +
           vload_half4(2, colors) * w.z;
}

/* The mip level whose texels are about half a lightmap texel wide, or an eighth of a triangle
 * that has no lightmap. Finer detail would only add noise. */
INLINE uint bounce_level(const World *world, uint triangle, __global const GpuMap *map,
                         float uv_area)
{
    __global const GpuPatch *patch = &world->patches[triangle];
    const float samples =
        patch->chart ? 4.0f * abs_real(cross2f(FLOAT2(patch->edges[0]), FLOAT2(patch->edges[1])))
                     : 64.0f;
    const float stretch =
        cross2f(FLOAT2(map->uv_matrix[0]), FLOAT2(map->uv_matrix[1])) * map->width * map->height;
    return max((as_int(abs_real(uv_area * stretch) / max_real(samples, 0.25f)) - 0x3f800000) >> 24,
               0);
}

NOT_INLINED uint map_sample(const World *world, uint triangle, float u, float v,
                            __global const GpuMap *map, bool sharp)
{
    __global const float(*uvs)[2] = world->paints[triangle].uvs[map->uv_set];
    const float2 first = FLOAT2(uvs[1]) - FLOAT2(uvs[0]), second = FLOAT2(uvs[2]) - FLOAT2(uvs[0]);
    const float2 uv = FLOAT2(uvs[0]) + first * u + second * v;
    return texture_sample_level(
        world->textures, map, (TexCoord){uv.x, uv.y},
        sharp || SHARP_MAPS ? 0 : bounce_level(world, triangle, map, cross2f(first, second)));
}

INLINE uint map_or_white(const World *world, Spot spot, int kind, bool sharp)
{
    __global const GpuMap *map = &material_at(world, spot)->maps[kind];
    return HAS_MAPS && map->level_count
               ? map_sample(world, spot.triangle, spot.uv.x, spot.uv.y, map, sharp)
               : 0xffffffffu;
}

/* The share of rays that the surface stops. */
INLINE float coverage_at(const World *world, Spot spot)
{
    __global const GpuMaterial *material = material_at(world, spot);
    if (!HAS_CUTOUTS || material->alpha_mode == ALPHA_OPAQUE)
        return 1.0f;
    const float alpha = material->alpha * vertex_color(world, spot).w *
                        unpack_unorm(map_or_white(world, spot, MAP_ALBEDO, true), 24, 255);
    return material->alpha_mode == ALPHA_MASK ? alpha >= material->alpha_cutoff : saturate(alpha);
}

INLINE float3 albedo_at(const World *world, Spot spot)
{
    __global const GpuMaterial *material = material_at(world, spot);
    const float3 tint = FLOAT3(material->albedo) * vertex_color(world, spot).xyz;
    const real3 albedo =
        mul3(SPREAD3(tint), xyz(unpack_srgba8(map_or_white(world, spot, MAP_ALBEDO, false))));
    Reflectance reflectance = reflectance_lambert(albedo);
    if (world->info.brdf == BRDF_STANDARD) {
        const real4 map = unpack_rgba8(map_or_white(world, spot, MAP_METALLIC_ROUGHNESS, false));
        const float smoothness = 1.0f - (1.0f - material->smoothness) * map.y;
        reflectance =
            material->specular_workflow
                ? reflectance_from_specular(albedo, LOAD3(material->specular), smoothness,
                                            world->info.profile)
                : reflectance_from_metallic(albedo, material->metallic * map.z, smoothness);
    }
    return clamp(from_real3(bake_albedo(reflectance)), 0.0f, 1.0f);
}

INLINE float3 emission_at(const World *world, Spot spot, bool back)
{
    __global const GpuMaterial *material = material_at(world, spot);
    if (back && !material->double_sided)
        return 0.0f;
    return FLOAT3(material->emission) *
           from_real3(xyz(unpack_srgba8(map_or_white(world, spot, MAP_EMISSION, false))));
}

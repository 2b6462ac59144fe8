/* Material evaluation, for the rasteriser, the shading kernels and the ray tracer. The caller
 * fetches and filters the texels, as packed RGBA8. That of a map which the material lacks counts
 * as white, whatever is passed. */
#pragma once

#include "common/gpu_material.h"
#include "common/packing.h"
#include "lighting/reflectance.h"

#define WHITE_TEXEL 0xffffffffu

INLINE bool has_map(__global const GpuMaterial *material, int kind)
{
    return material->maps[kind].level_count != 0;
}

/* `texel` is of MAP_ALBEDO, here and in material_alpha. */
INLINE real3 material_base_color(__global const GpuMaterial *material, real3 vertex_color,
                                 ureal texel)
{
    const real3 color = mul3(LOAD3(material->albedo), vertex_color);
    return has_map(material, MAP_ALBEDO) ? mul3(color, xyz(unpack_srgba8(texel))) : color;
}

INLINE real material_alpha(__global const GpuMaterial *material, real vertex_alpha, ureal texel)
{
    const real alpha = material->alpha * vertex_alpha;
    return has_map(material, MAP_ALBEDO) ? alpha * unpack_unorm(texel, 24, 255) : alpha;
}

/* For ALPHA_MASK. */
INLINE mask passes_alpha_test(__global const GpuMaterial *material, real alpha)
{
    return alpha >= material->alpha_cutoff;
}

/* The share of the light that a surface stops. For all modes but ALPHA_OPAQUE, which stops all. */
INLINE real material_coverage(__global const GpuMaterial *material, real alpha)
{
    if (material->alpha_mode == ALPHA_MASK)
        return passes_alpha_test(material, alpha) ? (real)1.0f : 0.0f;
    return saturate(alpha);
}

/* `texel` is of MAP_METALLIC_ROUGHNESS, which BRDF_LAMBERT does not read. */
INLINE Reflectance material_reflectance(__global const GpuMaterial *material, int brdf, int profile,
                                        real3 base_color, ureal texel)
{
    if (brdf == BRDF_LAMBERT)
        return reflectance_lambert(base_color);
    real roughness_scale = 1.0f, metallic_scale = 1.0f;
    if (has_map(material, MAP_METALLIC_ROUGHNESS)) {
        roughness_scale = unpack_unorm(texel, 8, 255);
        metallic_scale = unpack_unorm(texel, 16, 255);
    }
    const real smoothness = 1.0f - (1.0f - material->smoothness) * roughness_scale;
    if (material->specular_workflow)
        return reflectance_from_specular(base_color, LOAD3(material->specular), smoothness,
                                         profile);
    return reflectance_from_metallic(base_color, material->metallic * metallic_scale, smoothness);
}

/* `texel` is of MAP_EMISSION. */
INLINE real3 material_emission(__global const GpuMaterial *material, ureal texel)
{
    const real3 emission = LOAD3(material->emission);
    return has_map(material, MAP_EMISSION) ? mul3(emission, xyz(unpack_srgba8(texel))) : emission;
}

/* `texel` is of MAP_OCCLUSION. */
INLINE real material_occlusion(__global const GpuMaterial *material, ureal texel)
{
    if (!has_map(material, MAP_OCCLUSION))
        return 1.0f;
    return lerp(1.0f, unpack_unorm(texel, 0, 255), material->occlusion_strength);
}

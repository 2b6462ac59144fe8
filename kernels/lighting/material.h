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

INLINE bool is_glass(__global const GpuMaterial *material) { return material->transmission > 0.0f; }

/* `texel` is of MAP_METALLIC_ROUGHNESS, from here to material_transmittance. */
INLINE real material_metallic(__global const GpuMaterial *material, ureal texel)
{
    if (material->specular_workflow)
        return 0.0f;
    return material->metallic *
           (has_map(material, MAP_METALLIC_ROUGHNESS) ? unpack_unorm(texel, 16, 255) : 1.0f);
}

INLINE Reflectance material_reflectance_with_f0(__global const GpuMaterial *material, int brdf,
                                                int profile, real3 base_color, ureal texel,
                                                real3 f0)
{
    const real metallic = material_metallic(material, texel);
    if (brdf == BRDF_LAMBERT)
        return reflectance_lambert(
            is_glass(material)
                ? scale3(base_color, 1.0f - material->transmission * (1.0f - metallic))
                : base_color);
    const real roughness_scale =
        has_map(material, MAP_METALLIC_ROUGHNESS) ? unpack_unorm(texel, 8, 255) : 1.0f;
    const real smoothness = 1.0f - (1.0f - material->smoothness) * roughness_scale;
    Reflectance r =
        material->specular_workflow
            ? reflectance_from_specular(base_color, LOAD3(material->specular), smoothness, profile)
            : reflectance_with_f0(base_color, metallic, smoothness, f0);
    if (is_glass(material))
        r.diffuse = scale3(r.diffuse, 1.0f - material->transmission);
    return r;
}

INLINE Reflectance material_reflectance(__global const GpuMaterial *material, int brdf, int profile,
                                        real3 base_color, ureal texel)
{
    Reflectance r = material_reflectance_with_f0(material, brdf, profile, base_color, texel,
                                                 LOAD3(material->dielectric_f0));
    /* Unity's grazing term is smoothness + reflectivity, so this scales its first part. */
    if (material->dielectric_f90 < 1.0f && !material->specular_workflow)
        r.one_minus_reflectivity += r.smoothness * (1.0f - material->dielectric_f90) *
                                    (1.0f - material_metallic(material, texel));
    return r;
}

/* It has Unity's fixed F0, so that `ior` and the specular factors need no new bake. */
INLINE real3 material_bake_albedo(__global const GpuMaterial *material, int brdf, int profile,
                                  real3 base_color, ureal texel)
{
    return bake_albedo(material_reflectance_with_f0(material, brdf, profile, base_color, texel,
                                                    splat3(DIELECTRIC_SPECULAR)));
}

/* The share of the light that glass mirrors at this cosine, by Schlick's approximation. */
INLINE real glass_fresnel(__global const GpuMaterial *material, real cosine)
{
    const bool is_given = material->specular_workflow;
    const real f0 = largest3(is_given ? LOAD3(material->specular) : LOAD3(material->dielectric_f0));
    return lerp(f0, is_given ? 1.0f : material->dielectric_f90,
                fifth_power(1.0f - saturate(abs_real(cosine))));
}

/* What goes straight through thin glass, as in KHR_materials_transmission. Alpha is left out. */
INLINE real3 material_transmittance(__global const GpuMaterial *material, real3 base_color,
                                    ureal texel, real cosine)
{
    return scale3(min3(base_color, splat3(1.0f)), material->transmission *
                                                      (1.0f - material_metallic(material, texel)) *
                                                      (1.0f - glass_fresnel(material, cosine)));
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

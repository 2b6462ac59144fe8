/* The lighting functions that frames use, each alone. host/eval/functions.c names the columns.
 * A choice that is uniform in a frame can differ from row to row here, so each alternative is
 * computed and every lane keeps its own. */
#include "eval/rows.h"
#include "lighting/attenuation.h"
#include "lighting/brdf.h"
#include "lighting/harmonics.h"
#include "lighting/lightmap.h"
#include "lighting/mixing.h"
#include "lighting/shadow_fade.h"
#include "lighting/shadowmask.h"
#include "lighting/subtractive.h"

ROW_KERNEL(eval_shadow_fade_builtin)
{
    const real3 position = take3(rows);
    const real view_depth = take(rows);
    const real3 centre = take3(rows);
    const real spherical = take(rows), scale = take(rows), bias = take(rows);
    const real distance = shadow_fade_distance(position, view_depth, centre, spherical);
    give(rows, distance);
    give(rows, shadow_fade(distance, (FadeRamp){scale, bias}));
}

ROW_KERNEL(eval_shadow_fade_urp)
{
    const real3 position = take3(rows), eye = take3(rows);
    const real shadow_distance = take(rows), border = take(rows);
    const FadeRamp ramp = shadow_fade_ramp_urp(shadow_distance, border);
    give(rows, ramp.scale);
    give(rows, ramp.bias);
    give(rows, shadow_fade(shadow_fade_distance_urp(position, eye), ramp));
}

INLINE real selected_channel(real4 channels, real wanted, int profile)
{
    real visibility = 0.0f;
    for (int channel = NO_CHANNEL; channel < MASK_CHANNEL_COUNT; channel++)
        visibility =
            wanted == (float)channel ? shadowmask_select(channels, channel, profile) : visibility;
    return visibility;
}

ROW_KERNEL(eval_channel_select)
{
    const real4 channels = take4(rows);
    const real channel = take(rows);
    give(rows, selected_channel(channels, channel, PROFILE_BUILTIN2018));
    give(rows, selected_channel(channels, channel, PROFILE_URP));
}

/* The variant is the MixedMode. */
ROW_KERNEL(eval_mix)
{
    const mask lightmapped = take(rows) != 0.0f, has_map = take(rows) != 0.0f;
    const real realtime = take(rows), baked = take(rows), fade = take(rows);
    const int profiles[] = {PROFILE_TUTORIAL, PROFILE_BUILTIN56, PROFILE_BUILTIN2018, PROFILE_URP};
#pragma unroll
    for (int i = 0; i < 4; i++)
        give(rows, has_map ? mix_shadows(variant, profiles[i], realtime, baked, fade)
                           : mix_without_shadow_map(variant, profiles[i], baked, lightmapped));
}

/* The pipelines take the same steps, so both sets of columns hold one result. */
ROW_KERNEL(eval_subtractive)
{
    const real3 lightmap = take3(rows), normal = take3(rows), to_light = take3(rows);
    const real3 light_color = take3(rows), shadow_color = take3(rows);
    const real visibility = take(rows), strength = take(rows);
    const real3 estimate = subtractive_estimate(lightmap, normal, to_light, light_color, visibility,
                                                shadow_color, strength);
    give3(rows, estimate);
    give3(rows, estimate);
}

INLINE real cos_of_half(real degrees) { return cos(degrees * (M_PI_F / 360.0f)); }

ROW_KERNEL(eval_attenuation_urp)
{
    const real distance = take(rows), range = take(rows), cos_angle = take(rows);
    const real cos_outer = cos_of_half(take(rows)), cos_inner = cos_of_half(take(rows));
    give(rows, distance_attenuation(CURVE_URP, square(distance), 1.0f / square(range)));
    give(rows, cone_attenuation(cos_angle, cos_outer, cos_inner));
}

ROW_KERNEL(eval_material_setup)
{
    const mask by_specular = take(rows) != 0.0f;
    const real3 albedo = take3(rows);
    const real metallic = take(rows);
    const real3 specular = take3(rows);
    const real smoothness = take(rows);
    const Reflectance metal = reflectance_from_metallic(albedo, metallic, smoothness);
    const Reflectance builtin =
        reflectance_from_specular(albedo, specular, smoothness, PROFILE_BUILTIN2018);
    const Reflectance urp = reflectance_from_specular(albedo, specular, smoothness, PROFILE_URP);
    give3(rows, choose3(by_specular, builtin.diffuse, metal.diffuse));
    give3(rows, choose3(by_specular, builtin.specular, metal.specular));
    give(rows, by_specular ? builtin.one_minus_reflectivity : metal.one_minus_reflectivity);
    give3(rows, choose3(by_specular, bake_albedo(builtin), bake_albedo(metal)));
    give3(rows, choose3(by_specular, urp.diffuse, metal.diffuse));
}

ROW_KERNEL(eval_brdf)
{
    Reflectance r;
    r.diffuse = take3(rows);
    r.specular = take3(rows);
    r.one_minus_reflectivity = take(rows);
    r.smoothness = take(rows);
    const real3 normal = take3(rows), to_eye = take3(rows), to_light = take3(rows);
    const real3 light = take3(rows), diffuse_light = take3(rows), specular_light = take3(rows);
    const int profiles[] = {PROFILE_BUILTIN56, PROFILE_BUILTIN2018, PROFILE_URP};
#pragma unroll
    for (int i = 0; i < 3; i++) {
        const real3 direct = brdf_direct(BRDF_STANDARD, profiles[i], r, normal, to_eye, to_light);
        const real3 indirect = brdf_indirect(BRDF_STANDARD, profiles[i], r, normal, to_eye,
                                             diffuse_light, specular_light);
        give3(rows, add_product3(indirect, direct, light));
    }
}

INLINE real3 decoded_texel(real4 texel, real encoding, int profile)
{
    return choose3(encoding == (float)LIGHTMAP_RGBM, lightmap_decode(texel, LIGHTMAP_RGBM, profile),
                   choose3(encoding == (float)LIGHTMAP_DLDR,
                           lightmap_decode(texel, LIGHTMAP_DLDR, profile),
                           lightmap_decode(texel, LIGHTMAP_HDR, profile)));
}

ROW_KERNEL(eval_lightmap_decode)
{
    const real encoding = take(rows);
    const real4 texel = take4(rows);
    give3(rows, decoded_texel(texel, encoding, PROFILE_BUILTIN2018));
    give3(rows, decoded_texel(texel, encoding, PROFILE_URP));
}

ROW_KERNEL(eval_lightmap_directional)
{
    const real3 color = take3(rows);
    const real4 direction = take4(rows);
    give3(rows, lightmap_directional(color, direction, take3(rows)));
}

ROW_KERNEL(eval_sh)
{
    const real3 normal = take3(rows);
    real3 coefficients[SH_TERMS];
#pragma unroll
    for (int i = 0; i < SH_TERMS; i++)
        coefficients[i].x = take(rows);
#pragma unroll
    for (int i = 0; i < SH_TERMS; i++)
        coefficients[i].y = take(rows);
#pragma unroll
    for (int i = 0; i < SH_TERMS; i++)
        coefficients[i].z = take(rows);
    give3(rows, sh_sum(coefficients, normal));
    give3(rows, sh_irradiance(coefficients, normal));
}

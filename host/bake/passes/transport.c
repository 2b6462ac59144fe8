#include "bake/passes/transport.h"

#include "bake/passes/gather.h"
#include "bake/passes/occlusion.h"

/* In a smaller atlas, thinning would leave so few rays that even the mean of the light is noisy. */
enum { LEAST_THINNED_TEXELS = 1 << 16 };

static bool has_gathered_lights(const Baker *baker)
{
    const GpuTraceInfo *info = &baker->trace.gpu.info;
    return gather_has_emission(baker) || info->light_count > info->punctual_count;
}

static bool light_directly(Baker *baker, uint32_t index, Error *err)
{
    const GpuLight *light = &baker->trace.lights[index];
    const bool soft = light->radius > 0.0f;
    const bool in_lightmap =
        light->mode == LIGHT_BAKED || baker->scene->lighting.mode == MODE_SUBTRACTIVE;
    /* Light that is seen only after a bounce needs no smooth edges. Behind glass, its tint shows.
     */
    const bool shows = in_lightmap || light->channel != NO_CHANNEL || baker->has_glass;
    const float indirect = baker->trace.indirect[index];
    if (!shows && indirect == 0.0f)
        return true;
    const uint32_t least = !shows ? 4 : soft ? 32 : 8, most = shows ? 4 * least : least;
    return RUN_PASS(baker, texel_pass(baker, "light_directly", 0.4f * least), err, ARG_UINT(index),
                    ARG_UINT(least), ARG_UINT(most), ARG_UINT(in_lightmap), ARG_FLOAT(indirect),
                    ARG_FLOAT(occlusion_of(baker).direct), ARG_STATE(baker, LAYER_LIT),
                    ARG_STATE(baker, LAYER_BAKED), ARG_STATE(baker, mask_layer_of(light->channel)),
                    ARG_STATE(baker, LAYER_BAKED_DIRECTION));
}

/* Every later level averages over this one's noise, so the early ones get very few samples. */
static Prepass prepass_for_level(const Baker *baker, uint32_t later_levels)
{
    if (later_levels == 0)
        return (Prepass){.divisor = 32, .least = 4};
    if (later_levels == 1)
        return (Prepass){.divisor = 128, .least = 2};
    Prepass prepass = {.divisor = 128, .least = 1};
    if (baker_texel_count(baker) >= LEAST_THINNED_TEXELS)
        prepass.thinning = baker->samples < 128 ? 2 : baker->samples < 256 ? 1 : 0;
    return prepass;
}

static bool fill_cache_level(Baker *baker, uint32_t bounces, Error *err)
{
    const Prepass prepass = prepass_for_level(baker, baker->scene->bake.bounces - 1 - bounces);
    const bool ok = (bounces == 0 && !has_gathered_lights(baker)) ||
                    gather_prepass(baker, bounces, prepass, err);
    return ok &&
           RUN_PASS(baker, texel_pass(baker, "fill_cache", bounces ? 0.05f : 0.7f), err,
                    ARG_UINT(bounces), ARG_STATE(baker, LAYER_LIT), ARG_STATE(baker, LAYER_COLOR));
}

bool transport_light(Baker *baker, Error *err)
{
    const GpuTraceInfo *info = &baker->trace.gpu.info;
    const uint32_t bounces = gather_bounces(baker);
    bool ok = occlusion_trace(baker, err);
    for (uint32_t i = 0; ok && i < info->punctual_count; i++)
        ok = light_directly(baker, i, err);
    if (baker_texel_count(baker) == 0 || (!has_gathered_lights(baker) && bounces == 0))
        return ok;
    for (uint32_t level = 0; ok && level < bounces; level++)
        ok = fill_cache_level(baker, level, err);
    return ok && gather_final(baker, err);
}

#include "bake/passes/transport.h"

/* A work-item takes no more samples than this in a launch: llvmpipe ends its loops silently after
 * 65,535 iterations in all. */
enum { LARGEST_BATCH = 16 };

/* In texels. A nearer hit is followed on, because few texels would make up much of the light. */
#define CACHE_DISTANCE 2.0f

uint32_t bits_to_count(uint32_t count)
{
    uint32_t bits = 0;
    while ((1ull << bits) < count)
        bits++;
    return bits;
}

static bool has_gathered_sources(const GpuWorld *info)
{
    return info->sky_width > 0 || vec3_largest(vec3_load(info->ambient)) > 0.0f ||
           info->emitter_count > 0 || info->light_count > info->punctual_count;
}

float transport_sample_cost(const Baker *baker)
{
    const GpuWorld *info = &baker->world.info;
    return 1.0f + 0.5f * (info->sky_share > 0.0f || info->emitter_count > 0) +
           0.5f * (info->light_count > info->punctual_count);
}

static bool light_directly(Baker *baker, uint32_t index, Error *err)
{
    const GpuLight *light = &baker->world.host_lights[index];
    const bool soft = light->radius > 0.0f;
    const uint32_t least = soft ? 32 : 8, most = soft ? 128 : 32;
    const bool in_lightmap =
        light->mode == LIGHT_BAKED || baker->scene->lighting.mode == MODE_SUBTRACTIVE;
    return RUN_PASS(baker, texel_pass(baker, "light_directly", 0.4f * least), err, ARG_UINT(index),
                    ARG_UINT(least), ARG_UINT(most), ARG_UINT(in_lightmap),
                    ARG_STATE(baker, LAYER_LIT), ARG_STATE(baker, LAYER_BAKED),
                    ARG_STATE(baker, LAYER_MASK), ARG_STATE(baker, LAYER_BAKED_DIRECTION));
}

/* The denoiser tells noise from detail by how batches differ, so there are at least four of them
 * where the samples allow. */
static bool gather(Baker *baker, uint32_t bounces, uint32_t samples, bool is_final, Error *err)
{
    uint32_t size = LARGEST_BATCH;
    while (size > SITE_COUNT && size * (is_final ? 4 : 1) > samples)
        size /= 2;
    const uint32_t count = (uint32_t)divide_up(samples, size);
    const Buffer none = {0}, *directions = is_final ? &baker->state[LAYER_DIRECTION] : &none;
    const Pass pass = texel_pass(baker, "gather_light", size * transport_sample_cost(baker));
    for (uint32_t i = 0; i < count; i++) {
        const GpuBatch batch = {i * size, size, bits_to_count(count * size), bounces,
                                is_final ? CACHE_DISTANCE : 0.0f};
        if (!RUN_PASS(baker, pass, err, ARG_VALUE(batch), ARG_STATE(baker, LAYER_COLOR),
                      ARG_BUFFER(*directions)))
            return false;
    }
    return RUN_PASS(baker, texel_pass(baker, "average_batches", 0.02f), err, ARG_UINT(count),
                    ARG_STATE(baker, LAYER_COLOR), ARG_BUFFER(*directions));
}

bool transport_diffuse(Baker *baker, State layer, float tolerance, Error *err)
{
    if (!RUN_PASS(baker, texel_pass(baker, "diffuse_layer", 0.06f), err, ARG_FLOAT(tolerance),
                  ARG_STATE(baker, LAYER_COLOR), ARG_STATE(baker, layer),
                  ARG_STATE(baker, LAYER_SPARE)))
        return false;
    baker_take_spare(baker, layer);
    return true;
}

/* Every later level averages over this one's noise, so all but the last get very few samples. */
static bool fill_cache_level(Baker *baker, uint32_t bounces, Error *err)
{
    const bool is_last = bounces + 1 == baker->scene->bake.bounces;
    const uint32_t samples = (uint32_t)max_size(baker->samples / (is_last ? 16 : 64), SITE_COUNT);
    bool ok = true;
    if (bounces > 0 || has_gathered_sources(&baker->world.info))
        ok = gather(baker, bounces, samples, false, err) &&
             transport_diffuse(baker, LAYER_COLOR, 0.0f, err);
    return ok && RUN_PASS(baker, texel_pass(baker, "fill_cache", 0.7f), err, ARG_UINT(bounces),
                          ARG_STATE(baker, LAYER_LIT), ARG_STATE(baker, LAYER_COLOR));
}

bool transport_light(Baker *baker, Error *err)
{
    const GpuWorld *info = &baker->world.info;
    const uint32_t bounces = baker->scene->bake.bounces;
    bool ok = true;
    for (uint32_t i = 0; ok && i < info->punctual_count; i++)
        ok = light_directly(baker, i, err);
    if (!has_gathered_sources(info) && (bounces == 0 || info->light_count == 0))
        return ok;
    for (uint32_t level = 0; ok && level < bounces; level++)
        ok = fill_cache_level(baker, level, err);
    return ok && gather(baker, bounces, baker->samples, true, err);
}

#include "bake/passes/transport.h"

#include "base/memory.h"

#include <string.h>

/* A work-item takes no more samples than this in a launch: llvmpipe ends its loops silently after
 * 65,535 iterations in all. */
enum { LARGEST_BATCH = 16 };

/* With fewer samples than this, a trial run would cost more than it saves. */
enum { LEAST_ADAPTIVE_SAMPLES = 64, TRIAL_BLUR_STEPS = 6 };

/* Until the trial has been run: the share of the batches that texels will get. */
#define LIKELY_BATCH_SHARE 0.4f

/* Light under this share of the sheet's mean counts as dim. */
#define DIM_SHARE 0.005

/* In texels. A nearer hit is followed on, because few texels would make up much of the light. */
#define CACHE_DISTANCE 1.5f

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
    return 1.0f + 0.4f * (info->sky_share > 0.0f || info->emitter_count > 0) +
           0.4f * (info->light_count > info->punctual_count);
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
                    ARG_STATE(baker, mask_layer_of(light->channel)),
                    ARG_STATE(baker, LAYER_BAKED_DIRECTION));
}

/* The share of the sheet that takes part in each sixteenth of the batches. */
enum { PHASE_COUNT = 16 };
typedef struct {
    double shares[PHASE_COUNT];
    uint32_t batch_count;
} Turnout;

static float turnout_in(const Turnout *turnout, uint32_t batch)
{
    return (float)fmax(turnout->shares[(size_t)batch * PHASE_COUNT / turnout->batch_count], 0.01);
}

/* `turnout` is NULL where all texels take part. */
static bool gather_batches(Baker *baker, GpuBatch batch, uint32_t count, const Turnout *turnout,
                           Error *err)
{
    const Buffer none = {0}, *directions = batch.is_final ? &baker->state[LAYER_DIRECTION] : &none;
    Pass pass =
        texel_pass(baker, "gather_light", batch.sample_count * transport_sample_cost(baker));
    pass.is_split = batch.is_final;
    batch.index_bits = bits_to_count(count * batch.sample_count);
    for (uint32_t i = 0; i < count; i++, batch.first_sample += batch.sample_count) {
        pass.share = turnout ? turnout_in(turnout, i) : 1.0f;
        if (!RUN_PASS(baker, pass, err, ARG_VALUE(batch), ARG_STATE(baker, LAYER_COLOR),
                      ARG_BUFFER(*directions)))
            return false;
    }
    return RUN_PASS(baker, texel_pass(baker, "average_batches", 0.02f), err,
                    ARG_UINT(batch.is_final ? 0 : count), ARG_STATE(baker, LAYER_COLOR),
                    ARG_BUFFER(*directions));
}

/* A few samples for every texel, blurred. */
static bool gather_roughly(Baker *baker, uint32_t bounces, size_t samples, int blur_steps,
                           Error *err)
{
    const size_t size = min_size(round_up(max_size(samples, 1), QUAD), LARGEST_BATCH);
    const GpuBatch batch = {.sample_count = (uint32_t)size, .bounces = bounces};
    bool ok = gather_batches(baker, batch, (uint32_t)max_size(samples / size, 1), NULL, err);
    for (int step = 0; ok && step < blur_steps; step++)
        ok = transport_diffuse(baker, LAYER_COLOR, err);
    return ok;
}

/* Shows `visit` each texel's 16 bytes in a buffer. */
static bool visit_texels(const Baker *baker, State state, void (*visit)(const Vec4 *, void *),
                         void *sum, Error *err)
{
    Vec4 chunk[4096];
    const size_t count = baker_texel_count(baker);
    for (size_t first = 0; first < count && !baker->schedule.planning; first += COUNT_OF(chunk)) {
        const size_t length = min_size(COUNT_OF(chunk), count - first);
        if (!buffer_read(baker->world.device, &baker->state[state], first * sizeof *chunk,
                         length * sizeof *chunk, chunk, err))
            return false;
        for (size_t i = 0; i < length; i++)
            visit(&chunk[i], sum);
    }
    return true;
}

static void add_light(const Vec4 *texel, void *sum)
{
    *(double *)sum += luminance((Vec3){texel->x, texel->y, texel->z});
}

static void add_turnout(const Vec4 *bytes, void *sum)
{
    Turnout *turnout = sum;
    GpuTexel texel;
    memcpy(&texel, bytes, sizeof texel);
    for (size_t phase = 0; phase < PHASE_COUNT; phase++)
        turnout->shares[phase] +=
            phase * turnout->batch_count < (size_t)(texel.flags >> TEXEL_BATCH_SHIFT) * PHASE_COUNT;
}

static bool allot_batches(Baker *baker, uint32_t count, bool adapts, Error *err)
{
    const Buffer none = {0}, *trial = adapts ? &baker->state[LAYER_COLOR] : &none;
    double light = 0.0;
    if (adapts && !(gather_roughly(baker, baker->scene->bake.bounces,
                                   max_size(baker->samples / 32, 8), TRIAL_BLUR_STEPS, err) &&
                    visit_texels(baker, LAYER_COLOR, add_light, &light, err)))
        return false;
    const double dim = DIM_SHARE * light / (double)baker_texel_count(baker) + 1e-20;
    return RUN_PASS(baker, texel_pass(baker, "allot_batches", 0.02f), err, ARG_UINT(count),
                    ARG_FLOAT(dim), ARG_BUFFER(*trial), ARG_STATE(baker, LAYER_BAKED));
}

/* The denoiser compares two halves, so batches come in pairs. */
static bool gather_finally(Baker *baker, Error *err)
{
    GpuBatch batch = {.sample_count = LARGEST_BATCH,
                      .bounces = baker->scene->bake.bounces,
                      .cache_distance = CACHE_DISTANCE,
                      .is_final = true};
    while (batch.sample_count > QUAD && batch.sample_count * 2 > baker->samples)
        batch.sample_count /= 2;
    const uint32_t count = 2 * (uint32_t)divide_up(baker->samples, 2 * batch.sample_count);
    const double texels = (double)baker_texel_count(baker);
    const bool adapts = baker->samples >= LEAST_ADAPTIVE_SAMPLES;
    Turnout turnout = {.batch_count = count};
    if (!allot_batches(baker, count, adapts, err) ||
        !visit_texels(baker, STATE_TEXELS, add_turnout, &turnout, err))
        return false;
    const float likely = adapts ? LIKELY_BATCH_SHARE : 1.0f;
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        turnout.shares[phase] = baker->schedule.planning ? likely : turnout.shares[phase] / texels;
    for (uint32_t i = 0; i < count; i++)
        schedule_revise(baker, (turnout_in(&turnout, i) - likely) * texels * batch.sample_count *
                                   transport_sample_cost(baker) / baker->shard_count);
    return gather_batches(baker, batch, count, &turnout, err);
}

bool transport_diffuse(Baker *baker, State layer, Error *err)
{
    if (!RUN_PASS(baker, texel_pass(baker, "diffuse_layer", 0.02f), err, ARG_STATE(baker, layer),
                  ARG_STATE(baker, LAYER_SPARE)))
        return false;
    baker_take_spare(baker, layer);
    return true;
}

/* Every later level averages over this one's noise, so all but the last get very few samples. */
static bool fill_cache_level(Baker *baker, uint32_t bounces, Error *err)
{
    const bool is_last = bounces + 1 == baker->scene->bake.bounces;
    const bool ok = (bounces == 0 && !has_gathered_sources(&baker->world.info)) ||
                    gather_roughly(baker, bounces, baker->samples / (is_last ? 32 : 128), 2, err);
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
    if (baker_texel_count(baker) == 0 ||
        (!has_gathered_sources(info) && (bounces == 0 || info->light_count == 0)))
        return ok;
    for (uint32_t level = 0; ok && level < bounces; level++)
        ok = fill_cache_level(baker, level, err);
    return ok && gather_finally(baker, err);
}

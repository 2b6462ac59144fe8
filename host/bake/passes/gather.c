#include "bake/passes/gather.h"

#include "bake/passes/adaptive.h"
#include "bake/passes/denoise.h"
#include "bake/passes/occlusion.h"

/* A texel takes no more samples than this in a launch: llvmpipe ends its loops silently after
 * 65,535 iterations in all. */
enum { LARGEST_BATCH = QUAD * QUAD };

/* With fewer samples than this, a separate trial pass would cost more than it saves. */
enum { LEAST_ADAPTIVE_SAMPLES = 64, PREPASS_BLUR_STEPS = 2, TRIAL_BLUR_STEPS = 10 };

static const Prepass TRIAL_PASS = {.divisor = 32, .least = 8, .is_trial = true};

/* A guide's cell is so many texels wide, and the table has room for several times the cells. */
enum { GUIDE_CELL_TEXELS = 12, TEXELS_PER_GUIDE = 16, LEAST_GUIDED_SAMPLES = 16 };

/* For progress, until the trial has measured it: the share of the samples that texels will get. */
#define LIKELY_SHARE 0.3f

/* In texels. A nearer hit is path-traced, or one cached texel would dominate the light. */
#define CACHE_DISTANCE 0.25f

bool gather_has_emission(const Baker *baker)
{
    const GpuTraceInfo *info = &baker->trace.gpu.info;
    return info->sky_width > 0 || vec3_largest(vec3_load(info->ambient)) > 0.0f ||
           info->emitter_count > 0;
}

float gather_sample_cost(const Baker *baker)
{
    const GpuTraceInfo *info = &baker->trace.gpu.info;
    return 1.0f + 0.4f * (info->sky_probability > 0.0f || info->emitter_count > 0) +
           0.4f * (info->light_count > info->punctual_count);
}

size_t gather_guide_bytes(const Baker *baker)
{
    const size_t count = divide_up(baker_texel_count(baker), TEXELS_PER_GUIDE);
    return baker->samples < LEAST_GUIDED_SAMPLES ? 0 : count * sizeof(GpuGuide);
}

bool gather_create_guides(Baker *baker, Error *err)
{
    const size_t bytes = gather_guide_bytes(baker);
    return bytes == 0 || buffer_create(baker->trace.device, "guides", bytes, NULL,
                                       &baker->state[STATE_GUIDES], err);
}

static GpuGuideTable guide_table(const Baker *baker)
{
    return (GpuGuideTable){(uint32_t)(baker->state[STATE_GUIDES].bytes / sizeof(GpuGuide)),
                           baker->texels_per_unit / GUIDE_CELL_TEXELS};
}

static uint32_t batch_size(uint32_t samples) { return (uint32_t)min_size(samples, LARGEST_BATCH); }

/* `active` is NULL where all texels take all the samples. */
static bool gather_samples(Baker *baker, GpuBatch batch, uint32_t samples,
                           const ActiveShare *active, Error *err)
{
    const Buffer none = {0}, *directions = batch.is_final ? &baker->state[LAYER_DIRECTION] : &none;
    batch.sample_count = batch_size(samples);
    batch.index_bits = bits_to_count(samples);
    batch.guides = guide_table(baker);
    Pass pass = texel_pass(baker, "gather_light", batch.sample_count * gather_sample_cost(baker));
    pass.is_split = batch.is_final;
    for (; batch.first_sample < samples; batch.first_sample += batch.sample_count) {
        /* Only one batch trains the guides: with more rays, their maxima would level out. */
        const bool has_guides = batch.is_final || batch.first_sample == 0;
        const Buffer *guides = has_guides ? &baker->state[STATE_GUIDES] : &none;
        pass.share = active ? active_share_at(active, batch.first_sample)
                            : 1.0f / (float)(1 << batch.thinning);
        if (!RUN_PASS(baker, pass, err, ARG_VALUE(batch), ARG_BUFFER(*guides),
                      ARG_STATE(baker, LAYER_BAKED), ARG_STATE(baker, LAYER_COLOR),
                      ARG_BUFFER(*directions)))
            return false;
    }
    return RUN_PASS(baker, texel_pass(baker, "average_samples", 0.02f), err,
                    ARG_UINT(batch.is_final ? 0 : samples), ARG_STATE(baker, LAYER_COLOR),
                    ARG_BUFFER(*directions));
}

bool gather_prepass(Baker *baker, uint32_t bounces, Prepass prepass, Error *err)
{
    const uint32_t samples =
        1u << bits_to_count((uint32_t)max_size(baker->samples / prepass.divisor, prepass.least));
    const GpuBatch batch = {
        .bounces = bounces, .fills_cache = !prepass.is_trial, .thinning = prepass.thinning};
    return gather_samples(baker, batch, samples, NULL, err) &&
           blur_layer(baker, NULL, LAYER_COLOR, PREPASS_BLUR_STEPS, err);
}

/* Then the cache's levels differ from the final gather in their direct light. */
static bool scales_area_lights(const TraceScene *trace)
{
    bool any = false;
    for (size_t i = trace->gpu.info.punctual_count; i < trace->gpu.info.light_count; i++)
        any |= trace->indirect[i] != 1.0f;
    return any;
}

uint32_t gather_bounces(const Baker *baker)
{
    const GpuTraceInfo *info = &baker->trace.gpu.info;
    const bool any_bounces =
        gather_has_emission(baker) || info->bounced_lights.first < info->bounced_lights.end;
    return any_bounces ? baker->scene->bake.bounces : 0;
}

bool gather_final(Baker *baker, Error *err)
{
    const uint32_t bounces = gather_bounces(baker);
    const uint32_t samples = (uint32_t)round_up(baker->samples, SAMPLE_STEP);
    /* From three bounces, the cache's last level is close enough to the result to be the trial. */
    const bool has_trial = bounces >= 3 && !scales_area_lights(&baker->trace);
    const bool adapts = samples >= LEAST_ADAPTIVE_SAMPLES / (has_trial ? 4 : 1);
    const Pass guides = {"finish_guides", guide_table(baker).count, .rays = 1.0f};
    ActiveShare active;
    if ((adapts && !((has_trial || gather_prepass(baker, bounces, TRIAL_PASS, err)) &&
                     blur_layer(baker, NULL, LAYER_COLOR, TRIAL_BLUR_STEPS, err))) ||
        !RUN_PASS(baker, guides, err, ARG_STATE(baker, STATE_GUIDES)) ||
        !allocate_samples(baker, samples, adapts, &active, err))
        return false;
    const float likely = adapts ? LIKELY_SHARE : 1.0f;
    for (int phase = 0; baker->schedule.planning && phase < SHARE_PHASES; phase++)
        active.shares[phase] = likely;
    const double batch_work = (double)baker_texel_count(baker) * batch_size(samples) *
                              gather_sample_cost(baker) / baker->shard_count;
    for (uint32_t first = 0; first < samples; first += batch_size(samples))
        schedule_revise(baker, (active_share_at(&active, first) - likely) * batch_work);
    const GpuBatch batch = {.bounces = bounces,
                            .cache_distance = CACHE_DISTANCE,
                            .is_final = true,
                            .direct_occlusion = occlusion_of(baker).direct,
                            .indirect_occlusion = occlusion_of(baker).indirect};
    return gather_samples(baker, batch, samples, &active, err);
}

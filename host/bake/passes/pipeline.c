#include "bake/passes/pipeline.h"

#include "bake/describe.h"
#include "bake/passes/denoise.h"
#include "bake/passes/finish.h"
#include "bake/passes/gather.h"
#include "bake/passes/probe_passes.h"
#include "bake/passes/shards.h"
#include "bake/passes/texels.h"
#include "bake/passes/transport.h"
#include "bake/probe_layout.h"
#include "upload/pre_exposure.h"

#include <stdio.h>

_Static_assert(ATLAS_ALIGNMENT % TILE_SIDE == 0, "each atlas must start on a row of tiles");

enum { MOST_TEXELS = 1 << 29 };

static bool size_atlas(Baker *baker, const Unwrap *unwrap, Error *err)
{
    for (size_t i = 0; i < unwrap->atlas_count; i++)
        baker->atlas_width =
            (uint32_t)max_size(baker->atlas_width, round_up(unwrap->atlases[i].width, TILE_SIDE));
    baker->atlas_height = stacked_atlas_row(unwrap, unwrap->atlas_count);
    return baker_texel_count(baker) <= MOST_TEXELS ||
           error_set(err, "the lightmaps would have %zu texels; lower bake.texels_per_unit",
                     baker_texel_count(baker));
}

/* The finer a lightmap, the more texels the denoiser can average over. */
static uint32_t sample_count(const Baker *baker)
{
    const size_t asked = baker->scene->bake.samples, texels = baker_texel_count(baker);
    return asked               ? (uint32_t)min_size(asked, MOST_SAMPLES)
           : texels <= 400000  ? 256
           : texels <= 2000000 ? 128
                               : 64;
}

static bool wants_mask(const Baker *baker, State layer)
{
    bool any_channel = false;
    for (size_t i = 0; i < baker->trace.gpu.info.light_count; i++) {
        const int channel = baker->trace.lights[i].channel;
        any_channel |= channel != NO_CHANNEL && mask_layer_of(channel) == layer;
    }
    return any_channel && baker->scene->lighting.mode != MODE_SUBTRACTIVE;
}

static size_t bytes_per_texel(const Baker *baker, State state)
{
    switch (state) {
    case STATE_PROBES:
    case STATE_GUIDES:
    case LAYER_FINER:
    case LAYER_ENERGY:
    case LAYER_DETAIL:
    case LAYER_NORMALS:
    case LAYER_POSITIONS:
    case LAYER_MOMENTS:
        return 0;
    case STATE_LINKS:
        return sizeof(GpuLinks);
    case LAYER_DIRECTION:
    case LAYER_BAKED_DIRECTION:
        return baker->scene->bake.directional ? sizeof(Vec4) : 0;
    default:
        return !is_mask_layer(state) || wants_mask(baker, state) ? sizeof(Vec4) : 0;
    }
}

/* A checkpoint is put together in memory, so a bake that has no room for one goes without. */
static bool check_memory(Baker *baker, Error *err)
{
    /* The finished layers, and their copy on its way to the file. */
    enum { HOST_BYTES_PER_TEXEL = 24 };
    const Device *device = baker->trace.device;
    const double texels = (double)baker_texel_count(baker);
    double buffers = (double)gather_guide_bytes(baker);
    if (baker->scene->bake.denoise)
        buffers = fmax(buffers, DENOISE_EXTRA_LAYERS * sizeof(Vec4) * texels);
    for (State state = 0; state < STATE_COUNT; state++)
        buffers += (double)bytes_per_texel(baker, state) * texels;
    char cause[64];
    snprintf(cause, sizeof cause, "baking %zu texels", baker_texel_count(baker));
    if (!memory_need_fits(device, (MemoryNeed){buffers, HOST_BYTES_PER_TEXEL * texels}, cause,
                          "lower bake.texels_per_unit, or make small objects probe_lit", err))
        return false;
    Error lack;
    if (baker->checkpoint_path &&
        !memory_need_fits(device, (MemoryNeed){buffers, buffers}, "baking with checkpoints",
                          "this bake cannot be resumed if interrupted", &lack)) {
        observer_warn(baker->options->observer, "%s", lack.message);
        baker->checkpoint_path = NULL;
    }
    return true;
}

static bool create_layers(Baker *baker, Error *err)
{
    Device *device = baker->trace.device;
    for (State state = 0; state < STATE_COUNT; state++) {
        const size_t bytes = bytes_per_texel(baker, state) * baker_texel_count(baker);
        Buffer *buffer = &baker->state[state];
        const bool starts_full = state == STATE_SUBTEXELS || state == LAYER_SPARE;
        if (bytes > 0 && (!buffer_create(device, "a lightmap layer", bytes, NULL, buffer, err) ||
                          (starts_full && !buffer_fill(device, buffer, 0, bytes, ~0u, err))))
            return error_context(err, "cannot hold %zu texels; lower bake.texels_per_unit",
                                 baker_texel_count(baker));
    }
    return true;
}

static void scale_sources(TraceDesc *desc, float scale)
{
    desc->sky.color = vec3_scale(desc->sky.color, scale);
    for (size_t i = 0; i < desc->material_count; i++)
        desc->materials[i].emission = vec3_scale(desc->materials[i].emission, scale);
    for (GpuLight *light = desc->lights; light < desc->lights + desc->light_count; light++)
        vec3_store(vec3_scale(vec3_load(light->color), scale), light->color);
}

static bool create_trace_scene(Device *device, const Bake *bake, Baker *baker, Error *err)
{
    const Scene *scene = baker->scene;
    TraceDesc desc;
    bool ok =
        bake_describe(scene, &bake->unwrap, EMISSION_BAKED, baker->options->tuning, &desc, err);
    for (size_t i = 0; ok && i < scene->light_count; i++)
        if (bake->roles[i].mode != LIGHT_REALTIME)
            trace_desc_add_light(&desc, &scene->lights[i], bake->roles[i].mode,
                                 bake->roles[i].channel);
    if (ok)
        scale_sources(&desc, ldexpf(1.0f, baker->pre_exposure));
    ok = ok && trace_scene_create(device, &desc, &baker->trace, err);
    trace_desc_free(&desc);
    const TraceGeometry *geometry = &baker->trace.geometry;
    for (size_t i = 0; ok && i < geometry->triangle_count; i++)
        baker->has_glass |= (geometry->shapes[i].reference & TRIANGLE_GLASS) != 0;
    for (size_t i = 1; ok && i < geometry->instance_count; i++)
        baker->has_glass |= (geometry->instances[i].added_flags & TRIANGLE_GLASS) != 0;
    return ok;
}

/* Everything that traces many rays. It runs twice, first only to add up the work. */
static bool trace(Baker *baker, const Buffer *raster_jobs, const Bake *bake, Error *err)
{
    return texels_rasterise(baker, raster_jobs, err) && transport_light(baker, err) &&
           probes_trace(baker, &bake->probes, err);
}

static bool plan_and_trace(Baker *baker, const Buffer *raster_jobs, const Bake *bake, bool *resumed,
                           Error *err)
{
    baker->schedule.planning = true;
    return trace(baker, raster_jobs, bake, err) && schedule_start(baker, resumed, err) &&
           observer_progress(baker->options->observer, "baking", 0.0, err) &&
           trace(baker, raster_jobs, bake, err);
}

bool pipeline_run(Device *device, const Scene *scene, const BakeOptions *options,
                  const BakeJob *job, Bake *bake, BakeOutcome *outcome, Error *err)
{
    const bool is_shard = job->kind == JOB_SHARD;
    Baker baker = {.scene = scene,
                   .options = options,
                   .shard = job->shard,
                   .shard_count = is_shard ? job->parts.count : 1,
                   .checkpoint_path = job->checkpoint_path,
                   .texels_per_unit = bake->unwrap.stats.texels_per_unit,
                   .pre_exposure = pre_exposure_stops(light_range_of_bake(scene)),
                   .key = bake->key};
    Buffer raster_jobs = {0};
    bool ok = size_atlas(&baker, &bake->unwrap, err) &&
              create_trace_scene(device, bake, &baker, err) &&
              texels_list_jobs(&baker, &raster_jobs, err) &&
              probes_lay_out(&scene->bake, &baker.trace, options->observer, &bake->probes, err);
    trace_scene_freeze(&baker.trace);

    baker.samples = sample_count(&baker);
    baker.schedule.work_left = is_shard ? 0.0 : FINISH_RAYS * (double)baker_texel_count(&baker);
    ok = ok && check_memory(&baker, err) && create_layers(&baker, err) &&
         gather_create_guides(&baker, err) && probes_upload(&baker, &bake->probes, err) &&
         (job->kind == JOB_MERGE
              ? shards_join(&baker, &job->parts, err)
              : plan_and_trace(&baker, &raster_jobs, bake, &outcome->resumed, err));

    /* The rest is quick, and keeps some state on the host. */
    baker.schedule.saving = false;
    ok = ok &&
         (is_shard ? shard_save(&baker, &job->parts, err)
                   : probes_collect(&baker, &bake->probes, err) &&
                         finish_lightmaps(&baker, bake, err)) &&
         observer_progress(options->observer, "baking", 1.0, err);

    outcome->launch_count = baker.schedule.launch_count;
    buffer_free(&raster_jobs);
    for (State state = 0; state < STATE_COUNT; state++)
        buffer_free(&baker.state[state]);
    trace_scene_free(&baker.trace);
    return ok;
}

#include "bake/passes/pipeline.h"

#include "bake/passes/finish.h"
#include "bake/passes/gather.h"
#include "bake/passes/probe_passes.h"
#include "bake/passes/shards.h"
#include "bake/passes/survey.h"
#include "bake/passes/transport.h"
#include "bake/probe_layout.h"

enum { MOST_TEXELS = 1 << 29 };

static bool size_sheet(Baker *baker, const Unwrap *unwrap, Error *err)
{
    for (size_t i = 0; i < unwrap->atlas_count; i++)
        baker->sheet_width =
            (uint32_t)max_size(baker->sheet_width, round_up(unwrap->atlases[i].width, TILE_SIDE));
    baker->sheet_height = sheet_row_of_atlas(unwrap, unwrap->atlas_count);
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
    for (size_t i = 0; i < baker->world.info.light_count; i++) {
        const int channel = baker->world.host_lights[i].channel;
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
        return 0;
    case STATE_LINKS:
        return sizeof(uint32_t);
    case LAYER_DIRECTION:
    case LAYER_BAKED_DIRECTION:
        return baker->scene->bake.directional ? sizeof(Vec4) : 0;
    default:
        return !is_mask_layer(state) || wants_mask(baker, state) ? sizeof(Vec4) : 0;
    }
}

static bool create_sheet(Baker *baker, Error *err)
{
    Device *device = baker->world.device;
    for (State state = 0; state < STATE_COUNT; state++) {
        const size_t bytes = bytes_per_texel(baker, state) * baker_texel_count(baker);
        Buffer *buffer = &baker->state[state];
        const bool starts_full = state == STATE_SITES || state == LAYER_SPARE;
        if (bytes > 0 && (!buffer_create(device, "a lightmap layer", bytes, NULL, buffer, err) ||
                          (starts_full && !buffer_fill(device, buffer, 0, bytes, ~0u, err))))
            return error_context(err, "cannot hold %zu texels; lower bake.texels_per_unit",
                                 baker_texel_count(baker));
    }
    return true;
}

/* Everything that traces many rays. It runs twice, first only to add up the work. */
static bool trace(Baker *baker, const Buffer *claims, size_t claim_count, const Bake *bake,
                  Error *err)
{
    return survey_texels(baker, claims, claim_count, err) && transport_light(baker, err) &&
           probes_trace(baker, &bake->probes, err);
}

static bool plan_and_trace(Baker *baker, const Buffer *claims, size_t claim_count, const Bake *bake,
                           bool *resumed, Error *err)
{
    baker->schedule.planning = true;
    return trace(baker, claims, claim_count, bake, err) && schedule_start(baker, resumed, err) &&
           observer_progress(baker->options->observer, "baking", 0.0, err) &&
           trace(baker, claims, claim_count, bake, err);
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
                   .key = bake->key};
    StaticGeometry geometry = {0};
    Buffer claims = {0};
    size_t claim_count = 0;
    bool ok = size_sheet(&baker, &bake->unwrap, err) &&
              static_geometry_collect(scene, &bake->unwrap, &geometry, err) &&
              bake_world_create(device, scene, bake->roles, &geometry, options->tuning.bvh_width,
                                &baker.world, err) &&
              survey_list_claims(&baker, &geometry, &claims, &claim_count, err) &&
              probes_lay_out(&scene->bake, &baker.world, &geometry, options->observer,
                             &bake->probes, err);
    static_geometry_free(&geometry);

    baker.samples = sample_count(&baker);
    baker.schedule.work_left = is_shard ? 0.0 : FINISH_RAYS * (double)baker_texel_count(&baker);
    ok = ok && create_sheet(&baker, err) && gather_create_guides(&baker, err) &&
         probes_upload(&baker, &bake->probes, err) &&
         (job->kind == JOB_MERGE
              ? shards_join(&baker, &job->parts, err)
              : plan_and_trace(&baker, &claims, claim_count, bake, &outcome->resumed, err));

    /* The rest is quick, and keeps some state on the host. */
    baker.schedule.saving = false;
    ok = ok &&
         (is_shard ? shard_save(&baker, &job->parts, err)
                   : probes_collect(&baker, &bake->probes, err) &&
                         finish_lightmaps(&baker, bake, err)) &&
         observer_progress(options->observer, "baking", 1.0, err);

    outcome->launch_count = baker.schedule.launch_count;
    buffer_free(&claims);
    for (State state = 0; state < STATE_COUNT; state++)
        buffer_free(&baker.state[state]);
    bake_world_free(&baker.world);
    return ok;
}

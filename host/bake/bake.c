#include "bake/bake.h"

#include "bake/passes/pipeline.h"
#include "bake/realtime/precompute.h"
#include "bake/store/key.h"
#include "bake/store/store.h"
#include "bake/store/unrebased.h"
#include "base/file.h"
#include "base/file_lock.h"
#include "base/memory.h"
#include "unwrap/realtime.h"

#include <stdio.h>

static const char WAITING[] = "waiting for another process that is making this bake";

static void free_results(Bake *bake)
{
    for (size_t i = 0; bake->lightmaps && i < bake->unwrap.atlas_count; i++)
        lightmap_free(&bake->lightmaps[i]);
    free(bake->lightmaps);
    unwrap_free(&bake->unwrap);
    probes_free(&bake->probes);
    transport_free(&bake->transport);
    reflections_free(&bake->reflections);
    *bake = (Bake){.key = bake->key, .name = bake->name, .roles = bake->roles};
}

void bake_free(Bake *bake)
{
    free_results(bake);
    free(bake->roles);
    *bake = (Bake){0};
}

size_t bake_sky_start(const Bake *bake, const Scene *scene, size_t atlas)
{
    size_t start = 0;
    for (size_t i = 0; i < atlas; i++)
        start += lightmap_texel_count(bake_atlas(bake, scene, i));
    return start;
}

bool bake_is_from_earlier_baker(const Bake *bake) { return bake->revision < BAKER_REVISION; }

static bool set_path(BakeOutcome *outcome, const char *path, Error *err)
{
    return (size_t)snprintf(outcome->path, sizeof outcome->path, "%s", path) <
               sizeof outcome->path ||
           error_set(err, "%.200s...: the bake folder's path is too long", path);
}

/* Makes the folder too, so that a bad one is noticed before the work and not after it. */
static bool locate(const BakeOptions *options, Hash key, BakeOutcome *outcome, Error *err)
{
    char name[HASH_TEXT_SIZE];
    hash_format(key, name);
    char *folder =
        options->folder ? memory_format(err, "%s", options->folder) : path_in_cache("bakes", err);
    char *path = folder ? memory_format(err, "%s/%s.bake", folder, name) : NULL;
    const bool ok = path && folder_create(folder, err) && set_path(outcome, path, err);
    free(path);
    free(folder);
    return ok;
}

static bool unwrap(const Scene *scene, const Observer *observer, Bake *bake, Error *err)
{
    return unwrap_scene(scene, observer, &bake->unwrap, err) &&
           (!scene->lighting.realtime_gi ||
            unwrap_realtime(scene, &bake->unwrap, observer, &bake->transport.unwrap, err));
}

/* The transport takes seconds at any sample count, so the shards leave it to the merge. */
static bool compute(Device *device, const Scene *scene, const BakeOptions *options,
                    const BakeJob *job, Bake *bake, BakeOutcome *outcome, Error *err)
{
    bake->revision = BAKER_REVISION;
    return pipeline_run(device, scene, options, job, bake, outcome, err) &&
           (!scene->lighting.realtime_gi || job->kind == JOB_SHARD ||
            transport_precompute(device, scene, options, bake, err));
}

static bool identify(const Scene *scene, const BakeOptions *options, Bake *bake,
                     BakeOutcome *outcome, Error *err)
{
    *bake = (Bake){0};
    *outcome = (BakeOutcome){0};
    return ALLOCATE(bake->roles, scene->light_count, err) &&
           light_plan(scene, options->observer, bake->roles, err) &&
           bake_key(scene, bake->roles, &bake->key, &bake->name, err) &&
           locate(options, bake->name, outcome, err);
}

/* The observer, if any, is told of a damaged file. */
static bool reuse(const Scene *scene, const Observer *observer, const char *path, Bake *bake)
{
    Error err;
    if (!file_exists(path))
        return false;
    if (store_read(path, scene, bake, &err))
        return true;
    observer_warn(observer, "%s: baking again, because %s", path, err.message);
    free_results(bake);
    return false;
}

static bool reuse_unrebased(const Scene *scene, const BakeOptions *options, Bake *bake,
                            BakeOutcome *outcome)
{
    if (!scene->as_stated || file_exists(outcome->path))
        return false;
    Scene view;
    Bake earlier = {0};
    BakeOutcome found;
    Error err;
    const bool ok =
        unrebased_scene(scene, &view, &err) &&
        identify(&view, &(BakeOptions){.folder = options->folder}, &earlier, &found, &err) &&
        reuse(&view, NULL, found.path, &earlier) &&
        unrebased_bake_move(&earlier, scene->origin, &err);
    unrebased_scene_free(&view);
    bake_free(ok ? bake : &earlier);
    if (ok) {
        *bake = earlier;
        *outcome = found;
    }
    return ok;
}

/* Stores the result at the outcome's path. */
static bool make(Device *device, const Scene *scene, const BakeOptions *options, BakeJob job,
                 Bake *bake, BakeOutcome *outcome, Error *err)
{
    const double start = device_clock(device);
    if (!unwrap(scene, options->observer, bake, err))
        return false;
    outcome->unwrap_seconds = device_clock(device) - start;
    char *checkpoint = memory_format(err, "%s.part", outcome->path);
    job.checkpoint_path = checkpoint;
    const bool ok = checkpoint && compute(device, scene, options, &job, bake, outcome, err) &&
                    (job.kind == JOB_SHARD || store_write(outcome->path, scene, bake, err));
    if (ok)
        (void)remove(checkpoint);
    if (ok && job.kind != JOB_SHARD)
        parts_remove(outcome->path);
    free(checkpoint);
    outcome->bake_seconds = device_clock(device) - start - outcome->unwrap_seconds;
    return ok;
}

static bool obtain_locked(Device *device, const Scene *scene, const BakeOptions *options,
                          Bake *bake, BakeOutcome *outcome, Error *err)
{
    BakeJob job = {.parts = {outcome->path, bake->key, 0}};
    bool is_damaged = false;
    Error lack;
    if ((options->merge || !options->force) && parts_find(&job.parts, &is_damaged, &lack)) {
        job.kind = JOB_MERGE;
        outcome->merged_parts = job.parts.count;
        return make(device, scene, options, job, bake, outcome, err);
    }
    outcome->reused = !options->force &&
                      reuse(scene, options->merge ? NULL : options->observer, outcome->path, bake);
    if (outcome->reused)
        return true;
    if (options->merge) {
        *err = lack;
        return false;
    }
    if (is_damaged)
        observer_warn(options->observer, "baking the whole in place of merging: %s", lack.message);
    return make(device, scene, options, job, bake, outcome, err);
}

bool bake_obtain(Device *device, const Scene *scene, const BakeOptions *options, Bake *bake,
                 BakeOutcome *outcome, Error *err)
{
    FileLock lock = {0};
    bool ok = identify(scene, options, bake, outcome, err);
    /* A stored bake is whole, so reading it takes no lock, and its folder may be read-only. */
    outcome->reused =
        ok && !options->force && !options->merge &&
        (reuse(scene, NULL, outcome->path, bake) || reuse_unrebased(scene, options, bake, outcome));
    ok = ok && (outcome->reused ||
                (file_lock_take(outcome->path, 0, 1, WAITING, options->observer, &lock, err) &&
                 obtain_locked(device, scene, options, bake, outcome, err)));
    file_lock_release(&lock);
    if (!ok)
        bake_free(bake);
    return ok;
}

static bool make_part(Device *device, const Scene *scene, const BakeOptions *options,
                      uint32_t index, uint32_t count, Bake *bake, BakeOutcome *outcome, Error *err)
{
    const BakeOutcome whole = *outcome;
    const BakeJob job = {JOB_SHARD, NULL, {whole.path, bake->key, count}, index};
    char *path = part_path(&job.parts, index, err);
    const bool ok = path && set_path(outcome, path, err);
    free(path);
    outcome->reused = ok && !options->force && part_is_valid(&job.parts, index);
    return ok && (outcome->reused || make(device, scene, options, job, bake, outcome, err));
}

bool bake_shard(Device *device, const Scene *scene, const BakeOptions *options, uint32_t index,
                uint32_t count, BakeOutcome *outcome, Error *err)
{
    Bake bake;
    FileLock lock = {0};
    bool ok = identify(scene, options, &bake, outcome, err) &&
              file_lock_take(outcome->path, index, count, WAITING, options->observer, &lock, err);
    outcome->reused =
        ok && !options->force && reuse(scene, options->observer, outcome->path, &bake);
    ok = ok &&
         (outcome->reused || make_part(device, scene, options, index, count, &bake, outcome, err));
    file_lock_release(&lock);
    bake_free(&bake);
    return ok;
}

bool bake_in_memory(Device *device, const Scene *scene, const BakeOptions *options, Bake *bake,
                    Error *err)
{
    *bake = (Bake){0};
    const bool ok = ALLOCATE(bake->roles, scene->light_count, err) &&
                    light_plan(scene, options->observer, bake->roles, err) &&
                    unwrap(scene, options->observer, bake, err) &&
                    compute(device, scene, options, &(BakeJob){0}, bake, &(BakeOutcome){0}, err);
    if (!ok)
        bake_free(bake);
    return ok;
}

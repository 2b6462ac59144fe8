#include "bake/bake.h"

#include "bake/passes/pipeline.h"
#include "bake/store/key.h"
#include "bake/store/store.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"

#include <stdio.h>

static void free_results(Bake *bake)
{
    for (size_t i = 0; bake->lightmaps && i < bake->unwrap.atlas_count; i++)
        lightmap_free(&bake->lightmaps[i]);
    free(bake->lightmaps);
    unwrap_free(&bake->unwrap);
    probes_free(&bake->probes);
    *bake = (Bake){.key = bake->key, .roles = bake->roles};
}

void bake_free(Bake *bake)
{
    free_results(bake);
    free(bake->roles);
    *bake = (Bake){0};
}

/* Makes the folder too, so that a bad one is noticed before the work and not after it. */
static bool locate(const BakeOptions *options, Hash key, BakeOutcome *outcome, Error *err)
{
    char name[HASH_TEXT_SIZE];
    hash_format(key, name);
    char *folder =
        options->folder ? memory_format(err, "%s", options->folder) : path_in_cache("bakes", err);
    const bool ok = folder && folder_create(folder, err) &&
                    ((size_t)snprintf(outcome->path, sizeof outcome->path, "%s/%s.bake", folder,
                                      name) < sizeof outcome->path ||
                     error_set(err, "%.200s...: the bake folder's path is too long", folder));
    free(folder);
    return ok;
}

static bool reuse(const Scene *scene, const BakeOptions *options, const char *path, Bake *bake)
{
    Error err;
    if (options->force || !file_exists(path))
        return false;
    if (store_read(path, scene, bake, &err))
        return true;
    observer_warn(options->observer, "%s: baking again, because %s", path, err.message);
    free_results(bake);
    return false;
}

static bool make(Device *device, const Scene *scene, const BakeOptions *options, Bake *bake,
                 BakeOutcome *outcome, Error *err)
{
    const double start = clock_seconds(), built_before = device_build_seconds(device);
    if (!unwrap_scene(scene, options->observer, &bake->unwrap, err))
        return false;
    outcome->unwrap_seconds = clock_seconds() - start;
    char *checkpoint = memory_format(err, "%s.part", outcome->path);
    const bool ok = checkpoint &&
                    pipeline_run(device, scene, options, checkpoint, bake, outcome, err) &&
                    store_write(outcome->path, scene, bake, err);
    if (ok)
        (void)remove(checkpoint);
    free(checkpoint);
    outcome->bake_seconds = clock_seconds() - start - outcome->unwrap_seconds -
                            (device_build_seconds(device) - built_before);
    return ok;
}

bool bake_obtain(Device *device, const Scene *scene, const BakeOptions *options, Bake *bake,
                 BakeOutcome *outcome, Error *err)
{
    *bake = (Bake){0};
    *outcome = (BakeOutcome){0};
    bool ok = ALLOCATE(bake->roles, scene->light_count, err) &&
              light_plan(scene, options->observer, bake->roles, err) &&
              bake_key(scene, bake->roles, &bake->key, err) &&
              locate(options, bake->key, outcome, err);
    outcome->reused = ok && reuse(scene, options, outcome->path, bake);
    ok = ok && (outcome->reused || make(device, scene, options, bake, outcome, err));
    if (!ok)
        bake_free(bake);
    return ok;
}

bool bake_in_memory(Device *device, const Scene *scene, const BakeOptions *options, Bake *bake,
                    Error *err)
{
    *bake = (Bake){0};
    const bool ok = ALLOCATE(bake->roles, scene->light_count, err) &&
                    light_plan(scene, options->observer, bake->roles, err) &&
                    unwrap_scene(scene, options->observer, &bake->unwrap, err) &&
                    pipeline_run(device, scene, options, NULL, bake, &(BakeOutcome){0}, err);
    if (!ok)
        bake_free(bake);
    return ok;
}

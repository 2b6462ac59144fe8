#include "render/reflections/obtain.h"

#include "bake/store/reflections_file.h"
#include "base/file.h"
#include "base/memory.h"
#include "render/reflections/capture.h"
#include "render/reflections/placement.h"
#include "render/reflections/sky_occlusion.h"

static bool needs_reflections(const Scene *scene)
{
    const Lighting *lighting = &scene->lighting;
    return uses_reflection_probes(lighting) ||
           (lighting->brdf == BRDF_STANDARD && lighting->reflections == REFLECTIONS_OCCLUDED);
}

static void give_probes_their_sky(Bake *bake)
{
    const BakedReflections *reflections = &bake->reflections;
    const uint8_t *bytes =
        reflections->sky_occlusion + reflections->sky_occlusion_count - bake->probes.count;
    for (size_t i = 0; i < bake->probes.count; i++)
        bake->probes.probes[i].light.sky_occlusion = (float)bytes[i] / 255.0f;
}

bool reflections_make(Device *device, const Scene *scene, const Observer *observer, Bake *bake,
                      Error *err)
{
    if (!needs_reflections(scene))
        return true;
    BakedReflections *out = &bake->reflections;
    LitScene lit;
    SkyAtlas atlas = {0};
    bool ok = lit_scene_describe(scene, TRACE_STATIC, &lit, err) &&
              sky_atlas_describe(scene, bake, &lit.desc, &atlas, err) &&
              trace_scene_create(device, &lit.desc, &lit.trace, err) &&
              (!uses_reflection_probes(&scene->lighting) ||
               reflection_probes_place(scene, &lit.trace, observer, out, err)) &&
              sky_occlusion_measure(scene, bake, &atlas, &lit.trace, observer, out, err);
    if (ok)
        give_probes_their_sky(bake);
    ok = ok &&
         (out->probe_count == 0 || reflection_probes_capture(scene, bake, &lit, observer, err));
    lit_scene_free(&lit);
    sky_atlas_free(&atlas);
    return ok;
}

static bool obtain(Device *device, const Scene *scene, const BakeOptions *options, Bake *bake,
                   BakeOutcome *outcome, Error *err)
{
    Hash key;
    char *path =
        reflections_key(scene, bake, &key, err) ? reflections_path(outcome->path, key, err) : NULL;
    if (!path)
        return false;
    Error fault;
    const bool is_there = outcome->reused && file_exists(path);
    bool ok = is_there && reflections_read(path, key, scene, bake, &fault);
    if (ok) {
        give_probes_their_sky(bake);
    } else {
        if (is_there)
            observer_warn(options->observer, "%s: making it again, because %s", path,
                          fault.message);
        reflections_free(&bake->reflections);
        const double start = device_clock(device);
        ok = reflections_make(device, scene, options->observer, bake, err);
        bake->reflections.key = key;
        /* Whoever could store the bake must be able to store these. */
        ok = ok && (reflections_write(path, &bake->reflections, err) || outcome->reused);
        outcome->bake_seconds += device_clock(device) - start;
    }
    free(path);
    return ok;
}

bool bake_obtain_with_reflections(Device *device, const Scene *scene, const BakeOptions *options,
                                  Bake *bake, BakeOutcome *outcome, Error *err)
{
    if (!bake_obtain(device, scene, options, bake, outcome, err))
        return false;
    if (!needs_reflections(scene) || obtain(device, scene, options, bake, outcome, err))
        return true;
    bake_free(bake);
    return false;
}

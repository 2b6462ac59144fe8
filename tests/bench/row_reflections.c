/* What reflection probes and traced reflections add to a frame and to a bake. */
#include "base/memory.h"
#include "bench/measure.h"
#include "bench/set.h"
#include "render/reflections/obtain.h"

enum { FRAME_ROUNDS = 15, BAKE_ROUNDS = 3 };

typedef struct {
    Device *device;
    const Scene *scene;
    Bake bake;
} Baking;

static bool bake_lightmaps(void *context, int round, Error *err)
{
    (void)round;
    Baking *b = context;
    bake_free(&b->bake);
    return bake_in_memory(b->device, b->scene, &(BakeOptions){0}, &b->bake, err);
}

static bool bake_probes(void *context, int round, Error *err)
{
    (void)round;
    Baking *b = context;
    return reflections_make(b->device, b->scene, NULL, &b->bake, err);
}

static bool time_bakes(Bench *bench, const Scene *scene, Error *err)
{
    Baking baking = {bench->device, .scene = scene};
    Side sides[] = {{bake_lightmaps, &baking, 0}, {bake_probes, &baking, 0}};
    const bool ok = take_turns(sides, COUNT_OF(sides), BAKE_ROUNDS, err);
    if (ok)
        figures_add(&bench->scaling, "probe_bake", sides[0].median_ms,
                    sides[0].median_ms + sides[1].median_ms, "ms",
                    "unwrap and bake, without and with %zu reflection probes",
                    baking.bake.reflections.probe_count);
    bake_free(&baking.bake);
    return ok;
}

bool row_reflections(Bench *bench, Error *err)
{
    static const Reflections KINDS[] = {REFLECTIONS_OCCLUDED, REFLECTIONS_PROBES,
                                        REFLECTIONS_TRACED};
    static const char *const NAMES[] = {"occluded", "probes", "traced"};
    enum { COUNT = COUNT_OF(KINDS) };
    Set sets[COUNT] = {0};
    Side sides[COUNT];
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT; i++) {
        ok = set_load(bench, "court.json", &sets[i], err);
        sets[i].scene.lighting.reflections = KINDS[i];
        sets[i].scene.bake = bake_settings_default();
        sides[i] = (Side){set_draw, &sets[i], 0};
        ok = ok && set_bake(bench, &sets[i], err) &&
             set_start(bench->device, FRAME_WIDTH, FRAME_HEIGHT, &sets[i], err);
    }
    ok = ok && take_turns(sides, COUNT, FRAME_ROUNDS, err);
    for (size_t i = 1; ok && i < COUNT; i++)
        figures_add(&bench->scaling, NAMES[i], sides[0].median_ms, sides[i].median_ms, "ms",
                    "%ux%u, with %s and with %s reflections", FRAME_WIDTH, FRAME_HEIGHT, NAMES[0],
                    NAMES[i]);
    ok = ok && time_bakes(bench, &sets[1].scene, err);
    for (size_t i = 0; i < COUNT; i++)
        set_free(&sets[i]);
    return ok;
}

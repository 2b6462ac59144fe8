/* Multisampled frames against plain and supersampled ones. */
#include "base/memory.h"
#include "bench/measure.h"
#include "bench/set.h"

enum { ROUNDS = 15 };

typedef struct {
    const char *name, *note;
    RenderOptions options;
} Variant;

/* A camera that stands still draws no shadow maps, which would hide the cost of the edges. */
static bool draw_still(void *set, int round, Error *err)
{
    (void)round;
    return set_draw(set, 0, err);
}

bool row_antialias(Bench *bench, Error *err)
{
    static const Variant VARIANTS[] = {
        {"plain", "", {0}},
        {"antialias_4", "--antialias 4", {.antialias = 4}},
        {"antialias_8", "--antialias 8", {.antialias = 8}},
        {"supersample_2", "--supersample 2", {.supersampling = 2}},
        {"fine_filters", "the filters of --quality final", {.fine_filters = true}}};
    enum { COUNT = COUNT_OF(VARIANTS) };
    Set court = {0}, sets[COUNT] = {0};
    Side sides[COUNT];
    bool ok = set_load(bench, "court.json", &court, err) && set_bake(bench, &court, err);
    for (size_t i = 0; ok && i < COUNT; i++) {
        RenderOptions options = VARIANTS[i].options;
        options.width = FRAME_WIDTH;
        options.height = FRAME_HEIGHT;
        sides[i] = (Side){draw_still, &sets[i], 0};
        ok = renderer_create(bench->device, &court.scene, &court.bake, &options, &sets[i].renderer,
                             err);
    }
    ok = ok && take_turns(sides, COUNT, ROUNDS, err);
    for (size_t i = 1; ok && i < COUNT; i++)
        figures_add(&bench->scaling, VARIANTS[i].name, sides[0].median_ms, sides[i].median_ms, "ms",
                    "%ux%u, plain and with %s; %zu listed fragments", FRAME_WIDTH, FRAME_HEIGHT,
                    VARIANTS[i].note, sets[i].renderer->multisampling.fragments.count);
    for (size_t i = 0; i < COUNT; i++)
        set_free(&sets[i]);
    set_free(&court);
    return ok;
}

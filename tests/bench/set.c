#include "bench/set.h"

#include "base/file.h"
#include "formats/load.h"

#include <stdlib.h>

static const double SECONDS_PER_ROUND = 0.1;

bool set_load(const Bench *bench, const char *file, Set *set, Error *err)
{
    const Path copy = bench_path(bench->folder, "%s", file);
    Bytes text = {0};
    const bool ok = file_read(bench_path(bench->sources, "%s", file).text, 1 << 20, &text, err) &&
                    file_write(copy.text, &(Span){text.data, text.size}, 1, err) &&
                    scene_load(copy.text, &(LoadOptions){0}, &set->scene, err);
    free(text.data);
    return ok;
}

bool set_prepare(const Bench *bench, Device *device, uint32_t width, uint32_t height, Set *set,
                 Error *err)
{
    const Path bakes = bench_path(bench->folder, "bakes");
    const RenderOptions options = {.width = width, .height = height, .path = PATH_DEFERRED};
    BakeOutcome outcome;
    return bake_obtain(bench->device, &set->scene, &(BakeOptions){.folder = bakes.text}, &set->bake,
                       &outcome, err) &&
           renderer_create(device, &set->scene, &set->bake, &options, &set->renderer, err);
}

bool set_open_court(const Bench *bench, Set *set, Error *err)
{
    return set_load(bench, "court.json", set, err) &&
           set_prepare(bench, bench->device, FRAME_WIDTH, FRAME_HEIGHT, set, err) &&
           set_draw(set, 0, err);
}

bool set_draw(void *set, int round, Error *err)
{
    Set *s = set;
    return renderer_draw(s->renderer, round * SECONDS_PER_ROUND, &s->times, err) &&
           renderer_read_display(s->renderer, &s->picture, err);
}

void set_free(Set *set)
{
    renderer_free(set->renderer);
    bake_free(&set->bake);
    scene_free(&set->scene);
    free(set->picture.rgba);
    *set = (Set){0};
}

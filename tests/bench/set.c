#include "bench/set.h"

#include "base/file.h"
#include "formats/load.h"
#include "render/reflections/obtain.h"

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

bool set_load_daylight(const Bench *bench, Set *set, Error *err)
{
    const bool ok = set_load(bench, "daylight.json", set, err);
    for (size_t i = 0; i < set->scene.material_count; i++)
        set->scene.materials[i].alpha_mode = ALPHA_OPAQUE;
    return ok;
}

bool set_bake(const Bench *bench, Set *set, Error *err)
{
    const Path bakes = bench_path(bench->folder, "bakes");
    BakeOutcome outcome;
    return bake_obtain_with_reflections(bench->device, &set->scene,
                                        &(BakeOptions){.folder = bakes.text}, &set->bake, &outcome,
                                        err);
}

bool set_start(Device *device, uint32_t width, uint32_t height, Set *set, Error *err)
{
    const RenderOptions options = {.width = width, .height = height, .path = PATH_DEFERRED};
    return renderer_create(device, &set->scene, &set->bake, &options, &set->renderer, err) &&
           set_draw(set, 0, err);
}

bool set_open_court(const Bench *bench, Set *set, Error *err)
{
    if (!set_load(bench, "court.json", set, err))
        return false;
    /* Both sides do the same work, and the peer has no probes and no automatic biases. */
    set->scene.lighting.reflections = REFLECTIONS_SKY;
    for (size_t i = 0; i < set->scene.light_count; i++) {
        set->scene.lights[i].shadow_bias = 0.0f;
        set->scene.lights[i].shadow_normal_bias = 0.5f;
    }
    return set_bake(bench, set, err) &&
           set_start(bench->device, FRAME_WIDTH, FRAME_HEIGHT, set, err);
}

bool set_draw(void *set, int round, Error *err)
{
    Set *s = set;
    return renderer_draw(s->renderer, round * SECONDS_PER_ROUND, &(StageTimes){0}, err) &&
           renderer_read_display(s->renderer, &s->picture, err);
}

bool set_shade(void *set, int round, Error *err)
{
    (void)round;
    Renderer *r = ((Set *)set)->renderer;
    return shading_deferred(&r->shading, &r->shadow_maps.buffers, &r->visibility.depths, &r->planes,
                            &r->film.colors, err) &&
           device_finish(r->device, err);
}

void set_free(Set *set)
{
    renderer_free(set->renderer);
    bake_free(&set->bake);
    scene_free(&set->scene);
    free(set->picture.rgba);
    *set = (Set){0};
}

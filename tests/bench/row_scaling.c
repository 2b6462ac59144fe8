/* How frames respond to lane width, lights, triangles, pixels and realtime GI. */
#include "base/memory.h"
#include "base/random.h"
#include "bench/measure.h"
#include "bench/set.h"
#include "bench/subdivide.h"
#include "formats/load.h"

enum { ROUNDS = 9 };

/* Of the bake, only the mask bears on the shade stage's time, so it is made without bounces. */
static bool open_bare(const Bench *bench, Device *device, Set *set, Error *err)
{
    if (!scene_load(bench_path(bench->folder, "sponza/Sponza.gltf").text, &(LoadOptions){0},
                    &set->scene, err))
        return false;
    set->scene.lighting.mode = MODE_SHADOWMASK;
    set->scene.bake.bounces = 0;
    set->scene.bake.samples = 4;
    return set_bake(bench, set, err) && set_start(device, FRAME_WIDTH, FRAME_HEIGHT, set, err);
}

bool row_lanes(Bench *bench, Error *err)
{
    Device *narrow = NULL;
    Set sets[2] = {0};
    Side sides[] = {{set_shade, &sets[0], 0}, {set_shade, &sets[1], 0}};
    double percent = 0.0;
    const bool ok =
        device_open(&(DeviceOptions){.lanes = 1}, &narrow, err) &&
        open_bare(bench, bench->device, &sets[0], err) && open_bare(bench, narrow, &sets[1], err) &&
        take_turns(sides, 2, 2 * ROUNDS + 1, err) &&
        renderer_read_display(sets[0].renderer, &sets[0].picture, err) &&
        renderer_read_display(sets[1].renderer, &sets[1].picture, err) &&
        check_pictures(bench, "lanes", &sets[0].picture, &sets[1].picture, 2, 0.1, &percent, err);
    if (ok)
        figures_add(&bench->scaling, "lanes", sides[0].median_ms, sides[1].median_ms, "ms",
                    "the shade stage at %u lanes, then at 1; %.3f%% differ",
                    device_info(bench->device)->lanes, percent);
    set_free(&sets[0]);
    set_free(&sets[1]);
    device_close(narrow);
    return ok;
}

typedef struct {
    const char *name;
    uint32_t width, height, lamps;
    bool is_subdivided;
} Load;

/* Realtime point lights without shadows fill the court and its arcades, in place of the spots. */
static bool hang_lamps(Scene *scene, size_t count, Error *err)
{
    size_t capacity = scene->light_count;
    while (scene->light_count > 1)
        free(scene->lights[--scene->light_count].name);
    if (!RESERVE(scene->lights, capacity, 1 + count, err))
        return false;
    uint64_t seed = 1;
    for (size_t i = 0; i < count; i++) {
        Light *lamp = &scene->lights[scene->light_count++];
        *lamp = light_default(LIGHT_POINT);
        lamp->mode = LIGHT_REALTIME;
        lamp->shadows = SHADOWS_NONE;
        lamp->range = 2.0f;
        lamp->position.x = random_between(&seed, -10, 10);
        lamp->position.y = random_between(&seed, 0, 7);
        lamp->position.z = random_between(&seed, -4, 4);
        lamp->color = vec3_abs(random_unit_vector(&seed));
        if (!(lamp->name = memory_format(err, "lamp_%zu", i)))
            return false;
    }
    return true;
}

static bool open_load(const Bench *bench, const Load *load, Set *set, Error *err)
{
    return set_load(bench, "court.json", set, err) && hang_lamps(&set->scene, load->lamps, err) &&
           set_bake(bench, set, err) &&
           (!load->is_subdivided ||
            subdivide_tenfold(set->scene.meshes, set->bake.unwrap.layouts, err)) &&
           set_start(bench->device, load->width, load->height, set, err);
}

enum { MOST_LOADS = 4 };

/* The first load is the base. One that is only subdivided must give the base's picture. */
static bool time_loads(Bench *bench, const Load *loads, size_t count, Error *err)
{
    Set sets[MOST_LOADS] = {0};
    Side sides[MOST_LOADS];
    double percent;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        sides[i] = (Side){set_draw, &sets[i], 0};
        ok = open_load(bench, &loads[i], &sets[i], err);
    }
    ok = ok && take_turns(sides, count, ROUNDS, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = !loads[i].is_subdivided || check_pictures(bench, loads[i].name, &sets[0].picture,
                                                       &sets[i].picture, 8, 1.0, &percent, err);
    for (size_t i = 0; ok && i < count; i++)
        figures_add(&bench->scaling, loads[i].name, i ? sides[0].median_ms : NAN,
                    sides[i].median_ms, "ms", "%ux%u, %zu triangles, %u local lights",
                    loads[i].width, loads[i].height, scene_triangle_count(&sets[i].scene),
                    loads[i].lamps);
    for (size_t i = 0; i < count; i++)
        set_free(&sets[i]);
    return ok;
}

bool row_lights(Bench *bench, Error *err)
{
    static const Load LOADS[] = {{"lights_4", FRAME_WIDTH, FRAME_HEIGHT, 4, false},
                                 {"lights_64", FRAME_WIDTH, FRAME_HEIGHT, 64, false},
                                 {"lights_1024", FRAME_WIDTH, FRAME_HEIGHT, 1024, false}};
    return time_loads(bench, LOADS, COUNT_OF(LOADS), err);
}

bool row_growth(Bench *bench, Error *err)
{
    static const Load LOADS[] = {{"growth_base", 1214, 683, 64, false},
                                 {"growth_triangles", 1214, 683, 64, true},
                                 {"growth_pixels", 3840, 2160, 64, false},
                                 {"growth_lights", 1214, 683, 640, false}};
    return time_loads(bench, LOADS, COUNT_OF(LOADS), err);
}

/* The sun moves in every frame, and a dynamic ball has the probes relit too. */
bool row_realtime_gi(Bench *bench, Error *err)
{
    Set sets[2] = {0};
    Side sides[] = {{set_draw, &sets[0], 0}, {set_draw, &sets[1], 0}};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(sets); i++) {
        ok = set_load(bench, "sundial.json", &sets[i], err);
        sets[i].scene.lighting.realtime_gi = i == 1;
        ok = ok && set_bake(bench, &sets[i], err) &&
             set_start(bench->device, FRAME_WIDTH, FRAME_HEIGHT, &sets[i], err);
    }
    ok = ok && take_turns(sides, COUNT_OF(sides), 2 * ROUNDS + 1, err);
    if (ok)
        figures_add(&bench->scaling, "realtime_gi", sides[0].median_ms, sides[1].median_ms, "ms",
                    "%ux%u under a moving sun, without and with; %zu links", FRAME_WIDTH,
                    FRAME_HEIGHT, sets[1].bake.transport.link_count);
    set_free(&sets[0]);
    set_free(&sets[1]);
    return ok;
}

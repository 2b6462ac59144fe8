/* Files of format version 1, which every later mixlight must read whole. Never change the files in
 * version1/. Run it from the project's top folder. */
#include "common/views.h"
#include "formats/loading.h"
#include "support/baked.h"
#include "support/program.h"
#include "support/shot.h"
#include "support/test_device.h"

#define FOLDER "tests/formats/version1/"
#define assert_vec3(got, x, y, z) assert_near3(got, V3(x, y, z), 1e-5)

static void check_camera(const Camera *camera)
{
    assert_vec3(camera->position, 0, 2, 6);
    assert_vec3(camera->target, 0, 1, 0);
    assert_vec3(camera->up, 1, 0, 0);
    require(camera->fov == 45 && camera->orthographic_size == 3);
    require(camera->near == 0.25f && camera->far == 90);
    require(camera->exposure == -1.5f && camera->tone_map == TONE_MAP_NONE);
    const Key *key = camera->track.keys;
    require(camera->track.count == 1 && key->time == 2 && key->values[KEY_FOV].x == 30);
    assert_vec3(key->values[KEY_POSITION], 1, 2, 3);
    assert_vec3(key->values[KEY_TARGET], 4, 5, 6);
    assert_vec3(key->values[KEY_UP], 0, 0, 1);
}

static void check_settings(const Scene *scene)
{
    const Lighting *lighting = &scene->lighting;
    const BakeSettings *bake = &scene->bake;
    require(lighting->mode == MODE_SUBTRACTIVE && lighting->profile == PROFILE_URP);
    require(lighting->brdf == BRDF_LAMBERT && lighting->reflections == REFLECTIONS_SKY);
    assert_vec3(lighting->ambient, 0.25f, 0.5f, 1);
    const Sky *sky = &lighting->sky;
    require(scene_sky_image(scene)->rgb[0] == 1 && sky->intensity == 2 && sky->rotation == 90);
    const Fog *fog = &lighting->fog;
    require(fog->mode == FOG_EXPONENTIAL && fog->color.z == 0.5f && fog->density == 0.125f);
    require(fog->start == 1 && fog->end == 50);
    require(lighting->light_buffer == LIGHT_BUFFER_LDR);
    require(lighting->probe_lookup == PROBE_LOOKUP_PIXEL);
    require(lighting->shadow_distance == 20 && lighting->shadow_color.y == 0.25f);
    require(lighting->shadow_fit == SHADOW_FIT_CLOSE && lighting->shadow_border == 0.5f);
    require(lighting->shadow_cascades == 2 && lighting->shadow_resolution == 512);

    require(bake->texels_per_unit == 4 && bake->samples == 16 && bake->bounces == 1);
    require(bake->max_atlas_size == 256 && !bake->denoise && bake->directional);
    require(bake->probe_spacing == 2 && bake->probe_lit_below == 0.125f);
    require(bake->probe_position_count == 1);
    assert_vec3(bake->probe_positions[0], 7, 8, 9);
}

static void check_materials(const Material *rich, const Material *plain)
{
    assert_vec3(rich->albedo, 1, 0.5f, 0);
    assert_vec3(rich->emission, 3, 3, 3);
    require(rich->metallic == 0.75f && rich->smoothness == 0.25f && rich->double_sided);
    require(rich->alpha == 0.5f && rich->alpha_mode == ALPHA_BLEND && rich->alpha_cutoff == 0.375f);
    require(rich->normal_scale == 2 && rich->occlusion_strength == 0.625f);
    for (int kind = 0; kind < MAP_COUNT; kind++)
        require(rich->maps[kind].image >= 0);
    const TextureMap *map = &rich->maps[MAP_ALBEDO];
    require(map->uv_set == 1 && map->nearest);
    require(map->wrap_u == WRAP_CLAMP && map->wrap_v == WRAP_MIRROR);
    /* (1, 1) is scaled to (2, 3), turned to (3, -2) and moved by (4, 5). */
    assert_vec3(mapped(map, 1, 1), 7, 3, 0);
    require(plain->specular_workflow && plain->specular.x == 0.5f && plain->unlit);
}

static void check_objects(const Scene *scene)
{
    require(scene->instance_count == 5 && scene->lightmap_count == 2);
    const Instance *floor = &scene->instances[0], *front = floor + 1, *back = floor + 2,
                   *ball = floor + 3, *box = floor + 4;
    assert_contains(floor->name, "floor");
    assert_vec3(floor->transform.origin, 1, 2, 3);
    assert_vec3(floor->transform.x, 0, 0, -9);
    assert_vec3(floor->transform.z, 0, -5, 0);
    require(floor->is_static && !floor->cast_shadows && !floor->receive_shadows);
    require(floor->lightmap_scale == 2);
    const Vec4 place = floor->lightmap_scale_offset; /* from the top, and in the file the bottom */
    require(place.x == 0.5f && place.y == 0.25f && place.z == 0.125f && place.w == 0.25f);
    const Lightmap *map = &scene->lightmaps[floor->lightmap];
    require(map->encoding == LIGHTMAP_RGBM && map->color);
    assert_memory_equal(map->masks[0], ((uint8_t[]){255, 0, 51, 102}), 4);
    assert_memory_equal(map->direction, ((uint8_t[]){0, 0, 51, 102}), 4);
    require(front->lightmap == -1 && back->lightmap >= 0 && ball->probe_lit);
    check_materials(&scene->materials[floor->material], &scene->materials[ball->material]);

    const Track *track = &scene->objects[box->object].track;
    require(!box->is_static && track->count == 1 && track->keys[0].time == 1);
    assert_vec3(track->keys[0].values[KEY_POSITION], 0, 1, 0);
    assert_vec3(track->keys[0].values[KEY_ROTATION], 0, 9, 0);
    assert_vec3(track->keys[0].values[KEY_SCALE], 2, 2, 2);
}

static void check_lights(const Light *lamp, const Light *disc, const Light *sun)
{
    assert_string_equal(lamp->name, "lamp");
    require(lamp->type == LIGHT_SPOT && lamp->mode == LIGHT_REALTIME);
    assert_vec3(lamp->position, 0, 3, 0);
    assert_vec3(lamp->direction, 0, 0, -1);
    assert_vec3(lamp->color, 1, 0.5f, 0);
    require(lamp->intensity == 2 && lamp->range == 8 && lamp->falloff == FALLOFF_INVERSE_SQUARE);
    require(lamp->spot_angle == 60 && lamp->inner_spot_angle == 20 && lamp->radius == 0.125f);
    require(lamp->shadows == SHADOWS_HARD && lamp->shadow_strength == 0.5f);
    require(lamp->shadow_resolution == 64 && lamp->mask_mode == MASK_MODE_DISTANCE);
    require(lamp->channel == 1 && lamp->track.count == 1 && lamp->track.keys[0].time == 2);
    const Vec3 *values = lamp->track.keys[0].values;
    assert_vec3(values[KEY_POSITION], 1, 1, 1);
    assert_vec3(values[KEY_DIRECTION], 1, 0, 0);
    assert_vec3(values[KEY_COLOR], 0.5f, 0.5f, 0.5f);
    require(values[KEY_INTENSITY].x == 7 && values[KEY_RANGE].x == 3);
    require(disc->type == LIGHT_AREA && disc->mode == LIGHT_BAKED && disc->shape == AREA_DISC);
    require(disc->size.x == 2 && disc->size.y == 2);
    require(sun->type == LIGHT_DIRECTIONAL && sun->mode == LIGHT_MIXED && sun->angle == 1.5f);
}

static void every_key_of_the_scene_file_reaches_its_field(void **state)
{
    (void)state;
    Scene scene = load(FOLDER "scene.json");
    assert_string_equal(warnings.text, "");
    check_camera(&scene.camera);
    check_settings(&scene);
    check_objects(&scene);
    require(scene.light_count == 3);
    check_lights(&scene.lights[0], &scene.lights[1], &scene.lights[2]);
    scene_free(&scene);
}

/* Puts the file in a bake folder under the name that it was stored with. */
static const char *store_as(const char *file, const char *name)
{
    Error err;
    const Bytes bytes = kept_file(file);
    require_ok(file_write(scratch_path(name), &(Span){bytes.data, bytes.size}, 1, &err), err);
    return scratch_path(name);
}

#define SLAB_NAME "bakes/34368dffe485a5ac0ce7cdc2237e6d6a.bake"

static const Baked *read_slab(void)
{
    store_as(FOLDER "slab.bake", SLAB_NAME);
    const Baked *baked = baked_finish(baked_load(FOLDER "slab.json"), (BakeOptions){0});
    require(baked->outcome.reused);
    return baked;
}

static Span rest;

static void next_bytes_are(const void *value, size_t size)
{
    require(size <= rest.size);
    assert_memory_equal(rest.data, value, size);
    rest = (Span){(const char *)rest.data + size, rest.size - size};
}

#define next_are(type, ...) next_bytes_are((type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__}))

static void next_is_unwrap(const Unwrap *unwrap)
{
    next_are(float, unwrap->stats.texels_per_unit);
    next_are(uint32_t, unwrap->stats.chart_count);
    next_are(float, unwrap->stats.occupancy, unwrap->stats.coverage, unwrap->stats.stretch);
    next_are(uint64_t, unwrap->atlas_count);
    for (size_t i = 0; i < unwrap->atlas_count; i++)
        next_are(uint32_t, unwrap->atlases[i].width, unwrap->atlases[i].height);
    next_are(uint64_t, unwrap->layout_count);
    for (size_t i = 0; i < unwrap->layout_count; i++) {
        const UvLayout *layout = &unwrap->layouts[i];
        next_are(uint32_t, layout->triangle_count, layout->chart_count);
        next_bytes_are(layout->corners, (size_t)layout->triangle_count * 24);
        next_bytes_are(layout->charts, (size_t)layout->triangle_count * 4);
    }
    next_are(uint64_t, 2);
    require(unwrap->placements[1].layout == -1); /* the dynamic box */
    for (size_t i = 0; i < 3; i += 2) {
        const Placement *placement = &unwrap->placements[i];
        next_are(uint32_t, (uint32_t)placement->layout, placement->atlas);
        next_bytes_are(&placement->scale_offset, 16);
    }
}

static void next_are_probes(const ProbeSet *set)
{
    next_are(float, set->spacing);
    next_bytes_are(set->grid.size, 12);
    for (int axis = 0; axis < 3; axis++)
        next_bytes_are(set->grid.planes[axis], (size_t)set->grid.size[axis] * 4);
    next_are(uint64_t, set->count);
    for (const Probe *probe = set->probes; probe < set->probes + set->count; probe++) {
        next_bytes_are(&probe->position, 12);
        next_are(uint32_t, probe->buried);
        next_bytes_are(probe->light.sh, 108);
        next_bytes_are(probe->light.occlusion, 16);
        next_bytes_are(probe->reach, 24);
    }
}

/* Walks the file as docs/bake-format.md describes it. */
static void every_byte_of_the_stored_bake_reaches_its_field(void **state)
{
    (void)state;
    const Bake *bake = &read_slab()->bake;
    const Bytes file = kept_file(FOLDER "slab.bake");
    assert_memory_equal(file.data, "MXLBAKE\n\1\0\0\0", 12);
    rest = (Span){file.data + 48, file.size - 48};
    next_is_unwrap(&bake->unwrap);
    for (size_t i = 0; i < bake->unwrap.atlas_count; i++) {
        const Lightmap *map = &bake->lightmaps[i];
        const size_t texels = (size_t)map->width * map->height;
        next_are(uint32_t, 3);
        next_bytes_are(map->color, texels * 8);
        next_bytes_are(map->masks[0], texels * 4);
        next_bytes_are(map->direction, texels * 4);
    }
    next_are_probes(&bake->probes);
    assert_int_equal(rest.size, 0);
}

/* Two suns stand straight above a slab over the floor's +X half: one baked, one in channel 2. */
static void the_stored_bake_still_means_the_same_light(void **state)
{
    (void)state;
    const Baked *baked = read_slab();
    const BakedLight open = baked_on_floor(baked, -2, 0), covered = baked_on_floor(baked, 2, 0);
    assert_near3(open.color, V3(1, 0.5f, 0.25f), 0.01);
    assert_near3(covered.color, V3(0, 0, 0), 0.01);
    assert_near(open.mask[2], 1, 0.01);
    assert_near(covered.mask[2], 0, 0.01);
    assert_near3(vec3_load(open.direction), V3(0.5f, 1, 0.5f), 0.01);
    assert_near3(baked_at(baked, V3(2, 1.75f, 0), V3(0, 1, 0)).color, open.color, 0.01);

    /* Nine harmonics give 17/16 of the light that faces a sun. */
    assert_near3(baked_probe_light(baked, V3(-2, 0.5f, 0), V3(0, 1, 0)),
                 vec3_scale(V3(1, 0.5f, 0.25f), 17.0f / 16), 0.01);
    assert_near(probes_sample(&baked->bake.probes, V3(-2, 0.5f, 0)).occlusion[2], 1, 0.01);
    assert_near(probes_sample(&baked->bake.probes, V3(2, 0.5f, 0)).occlusion[2], 0, 0.01);
}

static void an_earlier_bakers_bake_is_used_until_a_new_one_is_asked_for(void **state)
{
    (void)state;
    const char *path = store_as(FOLDER "slab.bake", SLAB_NAME), *scene = FOLDER "slab.json";
    const char *bakes = scratch_path("bakes");
    const ProcessResult run = require_exit(run_mixlight("bake", scene, "--bake", bakes), 0);
    assert_contains(run.err, "earlier mixlight; `mixlight bake --force`");
    require(same_files(path, FOLDER "slab.bake") && count_files(bakes) == 1);
    require_exit(run_mixlight("bake", scene, "--bake", bakes, "--force"), 0);
    const Baked *renewed = baked_finish(baked_load(scene), (BakeOptions){0});
    require(renewed->outcome.reused && !bake_is_from_earlier_baker(&renewed->bake));
    require(count_files(bakes) == 1);
}

/* This scene adds the inputs of a key that the slab lacks: textures, a sky image, every type of
 * light, a fifth channel, one that the search freed, a fall-back, and realtime GI. Its floor lies
 * open to three suns and to a keyed sky of one texel, sRGB (255, 0, 51). */
static void a_bake_with_realtime_gi_and_two_masks_is_found_and_lights_its_scene(void **state)
{
    (void)state;
    store_as(FOLDER "lamps.bake", "bakes/b53c9af8d5aa11524097d3a7a5d1ef38.bake");
    const Baked *baked = baked_finish(baked_load(FOLDER "lamps.json"), (BakeOptions){0});
    require(baked->outcome.reused);
    assert_near(baked_on_floor(baked, 0, 0).mask[4], 1, 0.01);
    assert_near(probes_sample(&baked->bake.probes, V3(0, 1, 0)).occlusion[4], 1, 0.01);
    const Shot *shot =
        shoot(test_device(0), FOLDER "lamps.json", (RenderOptions){.view = VIEW_REALTIME_LIGHTMAP});
    assert_near3(shot_at(shot, V3(0, 0, 0)), V3(1, 0, 0.0331f), 0.1);
    free_shots(state);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_key_of_the_scene_file_reaches_its_field),
        BAKE_TEST(every_byte_of_the_stored_bake_reaches_its_field),
        BAKE_TEST(the_stored_bake_still_means_the_same_light),
        BAKE_TEST(an_earlier_bakers_bake_is_used_until_a_new_one_is_asked_for),
        BAKE_TEST(a_bake_with_realtime_gi_and_two_masks_is_found_and_lights_its_scene),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* --set. tests/formats/field_changes.h reaches every key through it; this has its syntax, its
 * errors and bare models. */
#include "formats/loading.h"
#include "support/program.h"

static Error err;
static Scene scene;

static bool load_overridden(const char *name, const char *const *texts)
{
    LoadOptions options = {0};
    bool ok = true;
    scene_free(&scene);
    for (; ok && *texts; texts++)
        ok = overrides_add(&options.overrides, *texts, *texts, "", &err);
    ok = ok && scene_load(scratch_path(name), &options, &scene, &err);
    overrides_free(&options.overrides);
    return ok;
}

#define set(name, ...)                                                                             \
    require_ok(load_overridden(name, (const char *const[]){__VA_ARGS__, NULL}), err)

static int write_scenes(void **state)
{
    (void)state;
    scratch_write_json(
        "s.json", "{'camera': {'position': [1, 2, 3]}, 'bake': {'bounces': 9},"
                  " 'materials': {'caf\u00e9': {}}, 'objects': [{'mesh': 'box', 'name': 'twin'},"
                  "  {'mesh': 'box', 'name': 'twin'}, {'mesh': 'plane', 'name': 'the floor'}],"
                  " 'lights': [{'name': 'sun'}, {'name': 'sun.001'}, {}]}");
    scratch_write("m.mtl", "newmtl red\nKd 1 0 0\nd 0.5\n");
    scratch_write("m.obj", "mtllib m.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    return 0;
}

static void an_item_goes_by_its_name_or_its_index(void **state)
{
    (void)state;
    const char *const second[] = {"lights.sun.001.intensity=2", "lights.1.intensity=2",
                                  "lights[1].intensity=2", "lights[\"sun.001\"].intensity=2"};
    for (size_t i = 0; i < COUNT_OF(second); i++) {
        set("s.json", second[i]);
        require(scene.lights[0].intensity == 1 && scene.lights[1].intensity == 2);
    }
    set("s.json", "lights.light_2.intensity=3", "objects.the floor.static=false");
    require(scene.lights[2].intensity == 3 && !scene.instances[2].is_static);
}

static void a_number_that_stands_for_a_section_keeps_its_meaning(void **state)
{
    (void)state;
    set("s.json", "bake.ambient_occlusion=0.5", "bake.ambient_occlusion.direct=2");
    require(scene.bake.ambient_occlusion.distance == 0.5f &&
            scene.bake.ambient_occlusion.direct == 2);
    set("s.json", "bake.ambient_occlusion=on");
    require(scene.bake.ambient_occlusion.distance == 1);
    set("m.obj", "reflection_probes.hall={\"position\": [1, 2, 3]}",
        "reflection_probes.hall.size=4", "lighting.main_light=sun");
    require(scene.reflection_probe_count == 1 && scene.reflection_probes->size.z == 4);
    require(scene.lighting.main_light == 0);
}

static void a_bare_models_sky_and_exposure_give_way_to_the_users(void **state)
{
    (void)state;
    const Sky *sky = &scene.lighting.sky;
    set("m.obj", "lights.sun.direction=0,-1,0", "lighting.sky.atmosphere=2");
    require(sky->sun_direction.y == -1 && sky->atmosphere == 2 && !scene.camera.auto_exposure);
    set("m.obj", "lighting.ambient=0.5");
    require(!scene_sky_image(&scene) && scene.camera.auto_exposure);
    require(scene.camera.tone_map == TONE_MAP_FILMIC);
    char text[512];
    snprintf(text, sizeof text, "lighting.sky=%s",
             scratch_png("a.png", 1, 1, (uint8_t[]){1, 2, 3, 4}));
    set("m.obj", text, "camera.exposure=2");
    require(scene_sky_image(&scene)->width == 1 && sky->intensity == 1 &&
            !scene.camera.auto_exposure);
}

static void values_are_as_people_type_them(void **state)
{
    (void)state;
    const char *const colors[] = {"lights.sun.color=1,.5,0", "lights.sun.color=+1, 5e-1, 0",
                                  "lights.sun.color=1 0.5 0", "lights.sun.color=(1, 0.5, 0)",
                                  "lights.sun.color=[1, 0.5, 0]"};
    for (size_t i = 0; i < COUNT_OF(colors); i++) {
        set("s.json", colors[i]);
        assert_near3(scene.lights[0].color, V3(1, 0.5f, 0), 0);
    }
    const char *const flags[] = {"bake.denoise=False", "bake.denoise=true", "bake.denoise=no",
                                 "bake.denoise=on",    "bake.denoise=0",    "bake.denoise=1"};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        set("s.json", flags[i]);
        assert_int_equal(scene.bake.denoise, i % 2);
    }
    set("s.json", "camera.position.1=-7", "lighting.mode=Baked Indirect", "lights.0.name=1=2");
    assert_near3(scene.camera.position, V3(1, -7, 3), 0);
    assert_int_equal(scene.lighting.mode, MODE_BAKED_INDIRECT);
    assert_string_equal(scene.lights[0].name, "1=2");
}

static void the_last_wins_null_removes_and_a_whole_item_is_added(void **state)
{
    (void)state;
    set("s.json", "bake.samples=1", "bake.samples=2", "bake.bounces=null", "lights.0=null",
        "lights.1.intensity=5", "lights.fill={\"position\": [0, 2, 0]}");
    require(scene.bake.samples == 2 && scene.bake.bounces == 4 && scene.light_count == 3);
    require(scene.lights[0].intensity == 5 && scene.lights[2].type == LIGHT_POINT);
    assert_string_equal(scene.lights[2].name, "fill");
}

static void a_bare_model_keeps_what_is_not_set(void **state)
{
    (void)state;
    set("m.obj", "bake.samples=3");
    const Vec3 sun = scene.lights[0].direction, eye = scene.camera.position;
    set("m.obj", "lights.sun.intensity=7", "materials.red.smoothness=1", "camera.target=9,9,9");
    require(scene.light_count == 1 && scene.lights[0].intensity == 7);
    assert_near3(scene.lights[0].direction, sun, 0);
    assert_near3(scene.camera.position, eye, 0);
    assert_near3(scene.camera.target, V3(9, 9, 9), 0);
    const Material *red = &scene.materials[instance_material(&scene, scene.instances, 0)];
    require(red->smoothness == 1 && red->alpha == 0.5f);
    assert_near3(red->albedo, V3(1, 0, 0), 0);

    set("m.obj", "lights.sun=null", "materials.red.albedo=null", "objects.0.scale=2",
        "objects.1={\"mesh\": \"plane\"}");
    require(scene.light_count == 0 && scene.instance_count == 2);
    assert_near3(scene_bounds(&scene).max, V3(2, 2, 0.5f), 0);
    assert_near3(scene.materials[instance_material(&scene, scene.instances, 0)].albedo,
                 vec3_splat(0.8f), 0);
}

static void a_mistake_is_quoted_and_is_one_of_usage(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"bake.samples", "expected PATH=VALUE"},
        {"bake.smaples=1", "did you mean \"samples\"?"},
        {"samples=1", "did you mean \"bake.samples\"?"},
        {"bake.samples=many", "expected a number, found the string \"many\""},
        {"bake.samples=0", "out of range"},
        {"bake.denoise=-1", "expected true or false"},
        {"bake.samples.x=1", "has no keys of its own"},
        {"lights.snu.intensity=1", "did you mean \"sun\"?"},
        {"lights.3.intensity=1", "it has 3, counted from 0"},
        {"lights.sun.color=1,2", "expected 3 numbers, found 2"},
        {"lights.sun.intensity=-1", "out of range"},
        {"lights.sun.mode=bakd", "did you mean \"baked\"?"},
        {"lights.sun={", "the file ends"},
        {"objects.twin.scale=2", "2 objects are named \"twin\"; give an index"},
        {"materials.cafe\u0301.alpha=1", "is decomposed"},
        {"lighting.sky=lost.hdr", "does not exist"},
        {"camera.target=1,2,3", "the camera's own position"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        require(!load_overridden("s.json", (const char *const[]){CASES[i][0], NULL}));
        assert_contains(err.message, CASES[i][0]);
        assert_contains(err.message, CASES[i][1]);
        assert_int_equal(err.kind, ERROR_USAGE);
    }
}

static void the_program_takes_it_more_than_once(void **state)
{
    (void)state;
    const char *path = scratch_path("m.obj");
    const ProcessResult run =
        require_exit(run_mixlight("inspect", path, "--set", "lights.sun.name=moon",
                                  "--set=lighting.profile=urp"),
                     0);
    assert_contains(run.out, "moon");
    assert_contains(run.out, "urp");
    assert_contains(
        require_exit(run_mixlight("inspect", path, "--set", "lights.moon.angle=1"), 2).err,
        "--set lights.moon.angle=1: \"lights\" has no item \"moon\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_item_goes_by_its_name_or_its_index),
        cmocka_unit_test(a_number_that_stands_for_a_section_keeps_its_meaning),
        cmocka_unit_test(a_bare_models_sky_and_exposure_give_way_to_the_users),
        cmocka_unit_test(values_are_as_people_type_them),
        cmocka_unit_test(the_last_wins_null_removes_and_a_whole_item_is_added),
        cmocka_unit_test(a_bare_model_keeps_what_is_not_set),
        cmocka_unit_test(a_mistake_is_quoted_and_is_one_of_usage),
        cmocka_unit_test(the_program_takes_it_more_than_once),
    };
    return cmocka_run_group_tests(tests, write_scenes, NULL);
}

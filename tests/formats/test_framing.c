#include "formats/loading.h"

/* A hall 20 long in X, 6 wide and 5 high, of planes that face inward. */
#define FLOOR "{'mesh': 'plane', 'scale': [20, 1, 6]},"
#define ROOF                                                                                       \
    "{'mesh': 'plane', 'scale': [20, 1, 6], 'position': [0, 5, 0], 'rotation': [180, 0, 0]},"
#define ENDS                                                                                       \
    "{'mesh': 'plane', 'scale': [5, 1, 6], 'position': [10, 2.5, 0], 'rotation': [0, 0, 90]},"     \
    "{'mesh': 'plane', 'scale': [5, 1, 6], 'position': [-10, 2.5, 0], 'rotation': [0, 0, -90]},"
#define BACK                                                                                       \
    "{'mesh': 'plane', 'scale': [20, 1, 5], 'position': [0, 2.5, -3], 'rotation': [90, 0, 0]},"
#define FRONT                                                                                      \
    "{'mesh': 'plane', 'scale': [20, 1, 5], 'position': [0, 2.5, 3], 'rotation': [-90, 0, 0]},"

static Scene framed(const char *objects)
{
    return load(scratch_write_json("s.json", "{'objects': [%s]}", objects));
}

static void assert_in_view(const Scene *scene, Bounds box)
{
    const Vec3 forward = view_direction(scene), right = vec3_perpendicular(forward);
    const float slope = tanf(to_radians(scene->camera.fov / 2));
    float widest = 0;
    for (int i = 0; i < 8; i++) {
        const Vec3 p = V3(i & 1 ? box.min.x : box.max.x, i & 2 ? box.min.y : box.max.y,
                          i & 4 ? box.min.z : box.max.z);
        const Vec3 ray = vec3_sub(p, scene->camera.position);
        const float depth = vec3_dot(ray, forward);
        assert_true(depth > scene->camera.near);
        widest = max_float(widest, fabsf(vec3_dot(ray, right)) * 0.75f / depth / slope);
        widest =
            max_float(widest, fabsf(vec3_dot(ray, vec3_cross(forward, right))) / depth / slope);
    }
    assert_between(widest, 0.7, 1);
}

static void a_hall_or_a_court_is_seen_from_inside_along_its_length(void **state)
{
    (void)state;
    static const char *const HALLS[] = {FLOOR ENDS BACK FRONT ROOF, FLOOR ENDS BACK FRONT};
    for (size_t i = 0; i < COUNT_OF(HALLS); i++) {
        Scene scene = framed(HALLS[i]);
        const Vec3 eye = scene.camera.position, view = view_direction(&scene);
        assert_between(fabsf(eye.x), 5, 10);
        assert_between(eye.y, 1, 2);
        assert_between(eye.z, -1, 1);
        assert_between(eye.x > 0 ? -view.x : view.x, 0.98, 1);
        scene_free(&scene);
    }
}

static void an_open_box_is_seen_through_its_opening(void **state)
{
    (void)state;
    for (int side = -1; side <= 1; side += 2) {
        Scene scene = framed(side > 0 ? FLOOR ENDS ROOF BACK : FLOOR ENDS ROOF FRONT);
        assert_near3(view_direction(&scene), V3(0, 0, -side), 1e-6);
        assert_in_view(&scene, scene_bounds(&scene));
        scene_free(&scene);
    }
}

static void a_solid_of_any_size_fills_the_view(void **state)
{
    (void)state;
    for (int power = -3; power <= 6; power += 3) {
        char object[64];
        snprintf(object, sizeof object, "{'mesh': 'box', 'scale': 1e%d}", power);
        Scene scene = framed(object);
        assert_in_view(&scene, scene_bounds(&scene));
        scene_free(&scene);
    }
}

static void a_vast_ground_and_a_low_fence_do_not_decide_the_view(void **state)
{
    (void)state;
    Scene scene =
        framed("{'mesh': 'box', 'scale': [2000, 1, 2000], 'position': [0, -0.51, 0]}," FLOOR ENDS
                   BACK FRONT "{'mesh': 'box', 'scale': [1, 30, 6], 'position': [9.5, 15, 0]},"
               "{'mesh': 'box', 'scale': [1, 30, 6], 'position': [-9.5, 15, 0]}");
    assert_in_view(&scene, (Bounds){{-10, 0, -3}, {10, 30, 3}});
    scene_free(&scene);
}

/* An alley 12 long and 1.6 wide, in a block of 20 x 20. */
static void a_small_yard_in_a_large_model_is_seen_from_above(void **state)
{
    (void)state;
    Scene scene = framed("{'mesh': 'plane', 'scale': 20},"
                         "{'mesh': 'box', 'scale': [20, 4, 9.2], 'position': [0, 2, 5.4]},"
                         "{'mesh': 'box', 'scale': [20, 4, 9.2], 'position': [0, 2, -5.4]},"
                         "{'mesh': 'box', 'scale': [4, 4, 1.6], 'position': [8, 2, 0]},"
                         "{'mesh': 'box', 'scale': [4, 4, 1.6], 'position': [-8, 2, 0]}");
    assert_true(view_direction(&scene).y < -0.7f);
    assert_in_view(&scene, scene_bounds(&scene));
    scene_free(&scene);
}

static void the_view_holds_all_of_a_path_of_keys(void **state)
{
    (void)state;
    Scene scene = framed("{'mesh': 'box', 'keys': [{'time': 0, 'position': [0, 0, 0]},"
                         "{'time': 0.001, 'position': [9, 6, 0]},"
                         "{'time': 0.002, 'position': [0, 0, 0]},"
                         "{'time': 60, 'position': [-4, 0, 0]}]}");
    assert_in_view(&scene, (Bounds){{-4.5f, -0.5f, -0.5f}, {9.5f, 6.5f, 0.5f}});
    scene_free(&scene);
}

static void shadows_reach_what_is_framed_unless_the_file_says_how_far(void **state)
{
    (void)state;
    Scene scene = framed("{'mesh': 'box', 'scale': 200}");
    assert_true(0.8f * scene.lighting.shadow_distance > vec3_length(scene.camera.position) + 100);
    scene_free(&scene);
    scene = load(scratch_write_json("s.json", "{'lighting': {'shadow_distance': 50}, "
                                              "'objects': [{'mesh': 'box', 'scale': 200}]}"));
    assert_near(scene.lighting.shadow_distance, 50, 0);
    scene_free(&scene);
}

static void a_bare_model_gets_daylight_and_shadows_that_reach_it(void **state)
{
    (void)state;
    Scene scene =
        load(scratch_write("m.obj", "v 0 0 0\nv 900 0 0\nv 900 0 -900\nv 0 0 -900\nf 1 2 3 4\n"));
    const Light *sun = scene.lights;
    require(scene.light_count == 1);
    assert_true(sun->type == LIGHT_DIRECTIONAL && sun->mode == LIGHT_MIXED &&
                sun->direction.y < -0.5f);
    require(scene.lighting.sky.type == SKY_PROCEDURAL && !scene.camera.auto_exposure);
    const Vec3 right = vec3_perpendicular(view_direction(&scene));
    assert_between(vec3_dot(sun->direction, right), 0.6, 0.8);
    assert_true(view_direction(&scene).y < -0.3f);
    assert_in_view(&scene, scene_bounds(&scene));
    assert_true(scene.lighting.shadow_distance >
                vec3_distance(scene.camera.position, V3(0, 0, -900)));
    assert_near(scene.bake.texels_per_unit, 0, 0);
    scene_free(&scene);
}

/* What a white matte surface shows: the sun's part and the cosine-weighted mean of the sky. */
static float white_facing(const Scene *scene, Vec3 normal)
{
    const FloatImage *sky = scene_sky_image(scene);
    double sum = 0;
    for (size_t i = 0; i < (size_t)sky->width * sky->height; i++) {
        const size_t row = i / sky->width;
        const float polar = PI * (row + 0.5f) / sky->height,
                    turn = 2 * PI * (i % sky->width + 0.5f) / sky->width;
        const Vec3 way = V3(-sinf(turn) * sinf(polar), cosf(polar), cosf(turn) * sinf(polar));
        sum +=
            luminance(vec3_load(sky->rgb + 3 * i)) * fmax(vec3_dot(way, normal), 0) * sinf(polar);
    }
    const Light *sun = scene->lights;
    return (float)sum * 2 * PI / sky->width / sky->height * scene->lighting.sky.intensity -
           luminance(sun->color) * sun->intensity * vec3_dot(sun->direction, normal);
}

static void white_that_faces_the_camera_comes_out_white(void **state)
{
    (void)state;
    static const char *const MODELS[] = {"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n",
                                         "v 0 0 0\nv 1 0 0\nv 0 0 -1\nf 1 2 3\n"};
    for (size_t i = 0; i < COUNT_OF(MODELS); i++) {
        Scene scene = load(scratch_write("m.obj", MODELS[i]));
        require(scene.camera.exposure == 0 && scene.camera.tone_map == TONE_MAP_NONE);
        assert_between(white_facing(&scene, vec3_scale(view_direction(&scene), -1)), 0.85, 1);
        scene_free(&scene);
    }
}

/* 11 x 11 huts, with one more far out on each side, on a vast plain. */
static void a_bare_town_fills_the_frame_without_its_outskirts(void **state)
{
    (void)state;
    static char text[32768] = "v -999 0 999\nv 999 0 999\nv 0 0 -999\nf 1 2 3\n";
    for (int i = -2; i < 121; i++) {
        const int x = i < 0 ? 200 * i + 300 : i % 11 * 4 - 20, z = i < 0 ? 0 : i / 11 * 4 - 20;
        text_append(text, sizeof text, "v %d 0 %d\nv %d 0 %d\nv %d 2 %d\nf -3 -2 -1\n", x, z, x + 2,
                    z, x, z);
    }
    Scene scene = load(scratch_write("town.obj", text));
    assert_in_view(&scene, (Bounds){{-16, 0, -16}, {16, 2, 16}});
    scene_free(&scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hall_or_a_court_is_seen_from_inside_along_its_length),
        cmocka_unit_test(an_open_box_is_seen_through_its_opening),
        cmocka_unit_test(a_solid_of_any_size_fills_the_view),
        cmocka_unit_test(a_vast_ground_and_a_low_fence_do_not_decide_the_view),
        cmocka_unit_test(a_small_yard_in_a_large_model_is_seen_from_above),
        cmocka_unit_test(the_view_holds_all_of_a_path_of_keys),
        cmocka_unit_test(shadows_reach_what_is_framed_unless_the_file_says_how_far),
        cmocka_unit_test(white_that_faces_the_camera_comes_out_white),
        cmocka_unit_test(a_bare_town_fills_the_frame_without_its_outskirts),
        cmocka_unit_test(a_bare_model_gets_daylight_and_shadows_that_reach_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

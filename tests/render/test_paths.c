/* The deferred and forward paths, and what a frame can add to plain lighting. */
#include "support/rows.h"
#include "support/scratch.h"
#include "support/shot.h"
#include "support/test_device.h"

#include <stdio.h>

/* A little of everything: metal, gloss, both kinds of object, and each type and mode of light. */
static const char *still_life(MixedMode mode, Profile profile, const char *camera)
{
    return scratch_write_json(
        "still.json",
        "{'camera': {'position': [3, 3, 5], 'target': [0, 0.5, 0], 'fov': 50%s},"
        " 'lighting': {'mode': '%s', 'profile': '%s', 'ambient': [0.2, 0.3, 0.4], "
        "'shadow_distance': 8, 'shadow_resolution': 256},"
        " 'bake': {'texels_per_unit': 3, 'samples': 16, 'bounces': 1, 'probe_spacing': 2, "
        "'directional': true},"
        " 'materials': {'gold': {'albedo': [1, 0.7, 0.3], 'metallic': 1, 'smoothness': 0.6}, "
        "'paint': {'albedo': [0.1, 0.3, 0.7], 'specular': 0.1}},"
        " 'objects': [{'mesh': 'plane', 'scale': 8}, {'mesh': 'box', 'position': [-1, 1, 0], "
        "'scale': [1, 2, 1], 'material': 'paint'},"
        "   {'mesh': 'sphere', 'position': [1, 0.5, 1], 'material': 'gold', 'keys': [{'time': 0, "
        "'position': [1, 0.5, 1]}, {'time': 1, 'position': [0, 0.5, 2]}]},"
        "   {'mesh': 'box', 'position': [1.5, 0.5, -1], 'static': false}],"
        " 'lights': [{'direction': [1, -1.5, 0.3]}, {'position': [2, 2, 2], 'color': [1, 0.3, "
        "0.1], 'intensity': 2},"
        "   {'type': 'spot', 'mode': 'realtime', 'position': [0, 4, 1], 'spot_angle': 70, "
        "'intensity': 3}, {'position': [-2, 1, 2], 'mode': 'baked'}]}",
        camera, MIXED_MODE_NAMES[mode], PROFILE_NAMES[profile]);
}

static void forward_is_within_a_percent_of_deferred(void **state)
{
    for (int variant = 0; variant < 32; variant++) {
        const char *scene = still_life(variant & 3, variant >> 2 & 3,
                                       variant >> 4 ? ", 'orthographic_size': 3" : "");
        const Shot *deferred =
            shoot(state_device(state), scene, (RenderOptions){.path = PATH_DEFERRED});
        assert_near(
            shot_difference(
                shoot(state_device(state), scene, (RenderOptions){.path = PATH_FORWARD}), deferred),
            0, 0.01);
        free_shots(state);
    }
}

static PathChoice path_for(void **state, MixedMode mode, Profile profile, const char *camera,
                           uint32_t targets)
{
    return renderer_path(
        shoot(state_device(state), still_life(mode, profile, camera),
              (RenderOptions){.width = 4, .height = 4, .max_render_targets = targets})
            ->renderer);
}

static void auto_goes_forward_where_the_built_in_pipeline_does(void **state)
{
    for (int profile = 0; PROFILE_NAMES[profile]; profile++)
        for (int mode = 0; MIXED_MODE_NAMES[mode]; mode++) {
            const bool built_in = profile != PROFILE_URP;
            const PathChoice choices[] = {
                path_for(state, mode, profile, "", 0), path_for(state, mode, profile, "", 4),
                path_for(state, mode, profile, ", 'orthographic_size': 3", 0)};
            const bool forward[] = {built_in && mode == MODE_SUBTRACTIVE,
                                    built_in && mode != MODE_BAKED_INDIRECT, built_in};
            for (size_t i = 0; i < COUNT_OF(choices); i++) {
                assert_int_equal(choices[i].path, forward[i] ? PATH_FORWARD : PATH_DEFERRED);
                assert_int_equal(choices[i].fallback != NULL, forward[i]);
            }
            free_shots(state);
        }
}

static void one_lane_draws_the_same_frame_at_any_size(void **state)
{
    static const uint32_t SIZES[][2] = {{1, 1}, {17, 13}, {130, 70}};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        const RenderOptions options = {.width = SIZES[i][0], .height = SIZES[i][1]};
        const char *scene = still_life(MODE_DISTANCE_SHADOWMASK, PROFILE_BUILTIN2018, "");
        const Shot *wide = shoot(state_device(state), scene, options);
        assert_near(shot_difference(shoot(test_device(1), scene, options), wide), 0, 1e-3);
    }
}

/* Wide lanes classify many runs as wholly lit or shadowed; one lane filters every pixel. */
static void whole_run_shadows_equal_filtered_ones(void **state)
{
    const RenderOptions options = {.width = 640, .height = 400, .path = PATH_DEFERRED};
    const char *scene = still_life(MODE_BAKED_INDIRECT, PROFILE_BUILTIN2018, "");
    const Shot *wide = shoot(state_device(state), scene, options),
               *narrow = shoot(test_device(1), scene, options);
    int different = 0;
    for (size_t i = 0; i < 3 * (size_t)options.width * options.height; i++)
        different +=
            !(fabsf(wide->image.rgb[i] - narrow->image.rgb[i]) <= 0.015f * narrow->image.rgb[i]);
    assert_in_range(different, 0, 9); /* a tap or an edge within rounding; one run would be 384 */
}

/* Shadow maps are kept between frames, which must never show. */
static void a_frame_depends_on_its_time_alone(void **state)
{
    const char *scene = still_life(
        MODE_DISTANCE_SHADOWMASK, PROFILE_BUILTIN2018,
        ", 'keys': [{'time': 0, 'position': [3, 3, 5]}, {'time': 1, 'position': [-2, 1, 4]}]");
    Shot *run = shoot(state_device(state), scene, (RenderOptions){0});
    for (int frame = 1; frame <= 6; frame++) {
        Shot *alone = shoot(state_device(state), scene, (RenderOptions){0});
        const Shot *first = shoot(state_device(state), scene, (RenderOptions){0});
        shot_redraw(run, frame / 6.0);
        shot_redraw(alone, frame / 6.0);
        assert_near(shot_difference(run, alone), 0, 0);
        assert_true(shot_difference(run, first) > 0.01);
    }
}

/* A wall that fills the view, 10 away, with more objects in front of it. */
static Shot *wall(void **state, const char *lighting, const char *materials, const char *objects,
                  const char *lights, RenderOptions options)
{
    return shoot(
        state_device(state),
        scratch_write_json("wall.json",
                           "{'camera': {'position': [0, 0, 10], 'target': [0, 0, 0], "
                           "'orthographic_size': 4}, 'lighting': {'brdf': 'lambert'%s},"
                           " 'materials': {'wall': {'albedo': 1, 'emission': [0.5, 0, 0]}%s},"
                           " 'objects': [{'mesh': 'plane', 'rotation': [90, 0, 0], 'scale': 20, "
                           "'material': 'wall', 'static': false}%s], 'lights': [%s]}",
                           lighting, materials, objects, lights),
        options);
}

static void blended_surfaces_are_sorted_at_each_pixel(void **state)
{
    for (RenderPath path = PATH_DEFERRED; path <= PATH_FORWARD; path++) {
        /* The panes cross: green is in front on the left, and blue on the right. */
        const Shot *shot = wall(state, "",
                                ", 'green': {'albedo': [0, 1, 0], 'alpha': 0.5, 'unlit': true}, "
                                "'blue': {'albedo': [0, 0, 1], 'alpha': 0.25}",
                                ", {'mesh': 'plane', 'position': [0, 0, 3], 'rotation': [90, 30, "
                                "0], 'scale': 6, 'material': 'green', 'static': false}"
                                ", {'mesh': 'plane', 'position': [0, 0, 3], 'rotation': [90, 0, "
                                "0], 'scale': 6, 'material': 'blue', 'static': false}"
                                ", {'mesh': 'plane', 'position': [0, 0, -1], 'rotation': [90, 0, "
                                "0], 'scale': 9, 'material': 'green', 'static': false}",
                                "{'direction': [0, 0, -1], 'color': [0, 0, 0.8], 'mode': "
                                "'realtime', 'shadows': 'none'}",
                                (RenderOptions){.path = path});
        const Vec3 back = {0.5f, 0, 0.8f}, green = {0, 1, 0}, blue = {0, 0, 0.8f};
        assert_near3(shot_at(shot, (Vec3){-1.5f, 0, 0}),
                     vec3_lerp(vec3_lerp(back, blue, 0.25f), green, 0.5f), 0.003);
        assert_near3(shot_at(shot, (Vec3){1.5f, 0, 0}),
                     vec3_lerp(vec3_lerp(back, green, 0.5f), blue, 0.25f), 0.003);
        assert_near3(shot_at(shot, (Vec3){0, 3.6f, 0}), back, 0.003);
    }
}

static void fog_follows_its_three_formulas(void **state)
{
    const struct {
        const char *fog;
        float clear;
    } cases[] = {{"'mode': 'linear', 'start': 4, 'end': 28", 0.75f},
                 {"'mode': 'exponential', 'density': 0.07", expf(-0.7f)},
                 {"'mode': 'exponential_squared', 'density': 0.07", expf(-0.49f)}};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        char lighting[128];
        snprintf(lighting, sizeof lighting, ", 'fog': {'color': [0, 1, 0], %s}", cases[i / 2].fog);
        const Shot *shot = wall(state, lighting, "", "", "",
                                (RenderOptions){.path = i % 2 ? PATH_FORWARD : PATH_DEFERRED});
        assert_near3(shot_at(shot, (Vec3){1, 2, 0}),
                     vec3_lerp((Vec3){0, 1, 0}, (Vec3){0.5f, 0, 0}, cases[i / 2].clear), 0.001);
    }
}

static float ten_bits(float value) { return roundf(value * 1023.0f) / 1023.0f; }

static void the_ldr_buffer_rounds_two_to_the_minus_colour_after_each_light(void **state)
{
#define HEAD_ON                                                                                    \
    "{'direction': [0, 0, -1], 'color': [3.7, 0.1, 0], 'mode': 'realtime', 'shadows': 'none'}"
    const Shot *shot = wall(state, ", 'light_buffer': 'ldr'", "", "", HEAD_ON "," HEAD_ON,
                            (RenderOptions){.path = PATH_DEFERRED});
#undef HEAD_ON
    const float red =
        -log2f(ten_bits(ten_bits(ten_bits(exp2f(-0.5f)) * exp2f(-3.7f)) * exp2f(-3.7f)));
    assert_true(fabsf(red - 7.9f) > 0.05f); /* so the test can tell it from HDR */
    assert_near3(shot_at(shot, (Vec3){0}),
                 ((Vec3){red, -log2f(ten_bits(ten_bits(exp2f(-0.1f)) * exp2f(-0.1f))), 0}), 0.004);
}

static void supersampling_weighs_a_pixel_by_its_coverage(void **state)
{
    /* Pixels are 1 wide, and the black pane ends three quarters of the way across the fifth. */
    const Shot *shot = wall(state, "", ", 'black': {'albedo': 0}",
                            ", {'mesh': 'plane', 'position': [-4.25, 0, 1], 'rotation': [90, 0, "
                            "0], 'scale': 10, 'material': 'black', 'static': false}",
                            "", (RenderOptions){.width = 8, .height = 8, .supersampling = 4});
    for (uint32_t x = 0; x < 8; x++)
        assert_near(shot_pixel(shot, x, 3).x, x < 4 ? 0.0 : x == 4 ? 0.125 : 0.5, 1e-3);
}

static void culling_drops_none_of_many_lights(void **state)
{
    enum { COUNT = 150 };
    static char lights[COUNT * 256];
    Vec3 places[COUNT];
    uint64_t seed = 11;
    size_t used = 0;
    for (int i = 0; i < COUNT; i++) {
        places[i] = (Vec3){random_between(&seed, -5, 5), random_between(&seed, -5, 5),
                           random_between(&seed, 0.2f, 1)};
        used += (size_t)snprintf(lights + used, sizeof lights - used,
                                 "%s{'position': [%.9g, %.9g, %.9g], 'range': 1.2, 'mode': "
                                 "'realtime', 'shadow_resolution': 32%s}",
                                 i ? "," : "", places[i].x, places[i].y, places[i].z,
                                 i % 2 ? ", 'type': 'spot', 'direction': [0, 0, -1], 'spot_angle': "
                                         "80, 'inner_spot_angle': 40"
                                       : "");
    }
    const Shot *shot = wall(state, "", "", "", lights,
                            (RenderOptions){.width = 128, .height = 128, .path = PATH_DEFERRED});
    for (uint32_t y = 0; y < 128; y++)
        for (uint32_t x = 0; x < 128; x++) {
            const Vec3 point = {((float)x + 0.5f) / 16.0f - 4.0f, 4.0f - ((float)y + 0.5f) / 16.0f,
                                0};
            float sum = 0.0f;
            for (int i = 0; i < COUNT; i++) {
                const float distance = vec3_distance(places[i], point),
                            q = distance * distance / 1.44f, cosine = places[i].z / distance;
                const float cone =
                    i % 2 ? clamp_float((cosine - cosf(to_radians(40))) /
                                            (cosf(to_radians(20)) - cosf(to_radians(40))),
                                        0, 1)
                          : 1.0f;
                sum += clamp_float((1.0f - q) / 0.36f, 0, 1) / (1.0f + 25.0f * q) * cosine * cone *
                       cone;
            }
            assert_near(shot_pixel(shot, x, y).y, sum, 0.004 * sum + 2e-4);
        }
}

static void keys_change_a_mixed_light_but_not_its_bake(void **state)
{
    Shot *shot = shoot(
        state_device(state),
        scratch_write_json(
            "keys.json",
            "{'camera': {'position': [0, 20, 0], 'target': [0, 0, 0], 'up': [0, 0, -1], 'fov': "
            "45}, 'lighting': {'mode': 'shadowmask', 'brdf': 'lambert', 'ambient': [0, 0, 0.25]},"
            " 'bake': {'bounces': 0, 'texels_per_unit': 2, 'samples': 64, 'probe_spacing': 9}, "
            "'materials': {'white': {'albedo': 1}},"
            " 'objects': [{'mesh': 'plane', 'scale': 18, 'material': 'white'}, {'mesh': 'plane', "
            "'position': [0, 4, 0], 'scale': 3}],"
            " 'lights': [{'name': 'sun', 'direction': [1, -1, 0], 'color': [1, 0, 0], 'keys': "
            "[{'time': 0, 'direction': [1, -1, 0], 'intensity': 1},"
            "    {'time': 1, 'direction': [1, -1, 0], 'intensity': 2}, {'time': 2, 'direction': "
            "[-3, -4, 0]}]}]}"),
        (RenderOptions){0});
    const Vec3 shade = {4, 0, 0}, open = {-4, 0, 0};
    const float sky = shot_at(shot, open).z;
    assert_between(sky, 0.22, 0.25);
    shot_redraw(shot, 1.0);
    assert_near3(shot_at(shot, open), ((Vec3){sqrtf(2.0f), 0, sky}), 0.005);
    assert_string_equal(shot->warnings, "");
    shot_redraw(shot, 2.0);
    assert_near3(shot_at(shot, open), ((Vec3){1.6f, 0, sky}), 0.005);
    assert_near(shot_at(shot, shade).x, 0, 0.005);
    assert_contains(shot->warnings, "\"sun\" has moved");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOT_TEST(forward_is_within_a_percent_of_deferred),
        SHOT_AT_WIDTH(auto_goes_forward_where_the_built_in_pipeline_does, "native lanes", 0),
        SHOT_AT_WIDTH(one_lane_draws_the_same_frame_at_any_size, "native lanes", 0),
        SHOT_AT_WIDTH(whole_run_shadows_equal_filtered_ones, "native lanes", 0),
        SHOT_TEST(a_frame_depends_on_its_time_alone),
        SHOT_TEST(blended_surfaces_are_sorted_at_each_pixel),
        SHOT_TEST(fog_follows_its_three_formulas),
        SHOT_TEST(the_ldr_buffer_rounds_two_to_the_minus_colour_after_each_light),
        SHOT_TEST(supersampling_weighs_a_pixel_by_its_coverage),
        SHOT_TEST(culling_drops_none_of_many_lights),
        SHOT_TEST(keys_change_a_mixed_light_but_not_its_bake),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

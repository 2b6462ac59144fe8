/* Path-traced frames of scenes whose light is known exactly. */
#include "base/file.h"
#include "formats/image_write.h"
#include "formats/load.h"
#include "render/renderer.h"
#include "support/baked.h"
#include "support/gltf_file.h"
#include "support/test_device.h"

#include <stdlib.h>
#include <string.h>

enum { SIDE = 8 };

typedef struct {
    float rgb[SIDE * SIDE * 3];
    TraceQuality quality;
} Trace;

static Trace trace_at(const char *path, double seconds, uint32_t samples)
{
    Error err;
    Scene scene;
    Renderer *renderer;
    Trace trace;
    const RenderOptions options = {
        .width = SIDE, .height = SIDE, .is_reference = true, .samples = samples};
    require_ok(scene_load(path, NULL, &scene, &err), err);
    require_ok(renderer_create(test_device(0), &scene, NULL, &options, &renderer, &err), err);
    require_ok(renderer_draw(renderer, seconds, &(StageTimes){0}, &err), err);
    require_ok(renderer_read_linear(renderer, &(FloatImage){.rgb = trace.rgb}, &err), err);
    trace.quality = renderer_trace_quality(renderer);
    renderer_free(renderer);
    scene_free(&scene);
    return trace;
}

/* Of the green channel, over that range of columns. */
static double mean_of(Trace trace, size_t left, size_t right)
{
    double sum = 0;
    for (size_t y = 0; y < SIDE; y++)
        for (size_t x = left; x < right; x++)
            sum += trace.rgb[3 * (y * SIDE + x) + 1];
    return sum / (double)(SIDE * (right - left));
}

#define SCENE(...) scratch_write_json("scene.json", __VA_ARGS__)
#define traced(...) trace_at(SCENE(__VA_ARGS__), 0, 256)
#define mean(trace) mean_of(trace, 0, SIDE)
#define left_half(trace) mean_of(trace, 0, SIDE / 2)
#define right_half(trace) mean_of(trace, SIDE / 2, SIDE)

/* Straight down, with +X to the right, from `height`. */
#define VIEW(height, half_size)                                                                    \
    "'camera': {'position': [0, " #height ", 0], 'target': [0, 0, 0], 'up': [0, 0, -1],"           \
    " 'orthographic_size': " #half_size "}, "
#define LAMBERT "'lighting': {'brdf': 'lambert'}, "
#define FLOOR "{'mesh': 'plane', 'scale': 1000, 'material': 'm'}"
#define GREY "'materials': {'m': {'albedo': 0.5}}, "

static void each_bounce_in_a_glowing_room_adds_a_power_of_the_albedo(void **state)
{
    (void)state;
    for (int bounces = 0; bounces <= 6; bounces += 3) {
        const Trace trace =
            traced("{" VIEW(0.2, 0.3) LAMBERT
                   "'bake': {'bounces': %d}, 'materials': {'m': {'albedo': 0.7,"
                   " 'emission': 1}}, 'objects': [{'mesh': '%s', 'material': 'm'}]}",
                   bounces, scratch_inward_cube());
        /* The wall's own light, its direct light, and then each bounce. */
        const double want = (1 - pow(0.7, bounces + 2)) / (1 - 0.7);
        assert_near(mean(trace), want, 0.01 * want);
    }
}

static void lights_of_every_mode_and_type_add_up(void **state)
{
    (void)state;
    const Trace trace = traced(
        "{" VIEW(1, 0.001) LAMBERT GREY
        "'objects': [" FLOOR "], 'lights': ["
        "{'type': 'directional', 'mode': 'realtime', 'direction': [3, -4, 0]},"
        "{'type': 'point', 'mode': 'mixed', 'position': [0, 2, 0], 'falloff': 'inverse_square'},"
        "{'type': 'spot', 'mode': 'baked', 'position': [0, 4, 0], 'falloff': 'inverse_square',"
        " 'intensity': 8},"
        "{'type': 'area', 'shape': 'disc', 'position': [0, 3, 0], 'radius': 3}]}");
    /* A disc of radius r at height h fills r^2 / (r^2 + h^2) of the cosine-weighted sky. */
    assert_near(mean(trace), 0.5 * (0.8 + 1 / 4.0 + 8 / 16.0 + 0.5), 0.005);
}

static void a_highlight_is_the_frames_own(void **state)
{
    (void)state;
    const Trace trace = traced(
        "{" VIEW(1, 1) "'materials': {'m': {'albedo': 0.5, 'metallic': 1, 'smoothness': 0.5}},"
                       " 'objects': [" FLOOR "], 'lights': [{'type': 'directional'}]}");
    /* Head-on, pi D V F is F / (4 alpha^2), and alpha is 1/4. */
    assert_near(mean(trace), 0.5 * 16 / 4, 0.005);
}

static void gloss_reflects_a_sky_image_as_it_does_a_uniform_sky_or_an_emitter(void **state)
{
    (void)state;
    /* Bright above and black below, so that it is sampled by brightness. */
    float rgb[4 * 4 * 3] = {0};
    for (size_t i = 0; i < 4 * 2 * 3; i++)
        rgb[i] = 1;
    Error err;
    require_ok(image_write_linear(scratch_path("sky.pfm"), &(FloatImage){4, 4, rgb}, &err), err);
    static const char *const SOURCES[][2] = {
        {"'ambient': 1", ""},
        {"'sky': {'image': 'sky.pfm'}", ""},
        {"'ambient': 0", ", {'mesh': 'plane', 'position': [0, 2, 0], 'rotation': [180, 0, 0],"
                         " 'scale': 1000, 'material': 'lamp'}"}};
    /* At alpha 1, D is 1 / pi and V is 1 / (2 + 2 cos), whose integral head-on is 1 - ln 2. */
    const double albedos[] = {1 - log(2), 1};
    for (int smoothness = 0; smoothness < 2; smoothness++)
        for (size_t i = 0; i < 3; i++) {
            const Trace trace = traced(
                "{" VIEW(
                    1,
                    1) "'lighting': {%s}, 'bake': {'bounces': 0}, 'materials': {'m':"
                       " {'albedo': 1, 'metallic': 1, 'smoothness': %d}, 'lamp': {'emission': 1}},"
                       " 'objects': [" FLOOR "%s]}",
                SOURCES[i][0], smoothness, SOURCES[i][1]);
            assert_near(mean(trace), albedos[smoothness], 0.01);
        }
}

static void write_png(const char *name, uint32_t width, uint8_t *rgba)
{
    Error err;
    require_ok(image_write_png(scratch_path(name), &(Image){width, 1, rgba}, true, &err), err);
}

static void a_normal_map_turns_the_surface_along_its_tangents(void **state)
{
    (void)state;
    /* (0.6, 0, 0.8) on the left and (0, 0.6, 0.8) on the right. The image's top is at -Z. */
    uint8_t texels[16][4];
    for (size_t i = 0; i < 16; i++)
        memcpy(texels[i], i < 8 ? (uint8_t[]){204, 128, 230, 255} : (uint8_t[]){128, 204, 230, 255},
               4);
    write_png("normals.png", 16, texels[0]);
    const Trace trace = traced("{" VIEW(1, 0.5) LAMBERT
                               "'materials': {'m': {'albedo': 1, 'normal_map': 'normals.png'}},"
                               " 'objects': [{'mesh': 'plane', 'material': 'm'}], 'lights': "
                               "[{'direction': [-2, -2, 1]}]}");
    assert_near(left_half(trace), (0.6 * 2 + 0.8 * 2) / 3, 0.005);
    assert_near(right_half(trace), (0.6 * 1 + 0.8 * 2) / 3, 0.005);
}

static void cut_outs_and_blending_let_the_view_and_the_light_through(void **state)
{
    (void)state;
    uint8_t texels[16][4] = {0};
    for (size_t i = 0; i < 8; i++)
        memcpy(texels[i], (uint8_t[]){188, 188, 188, 255}, 4); /* 0.503 */
    write_png("half.png", 16, texels[0]);
    static const char SHEET[] = "{" VIEW(2, 0.5) LAMBERT
        "'bake': {'bounces': 0}, 'materials': {'m': {'albedo': 0.8}, 's': {%s}},"
        " 'objects': [" FLOOR ", {'mesh': 'plane', 'position': [0, 1, 0], 'material': 's'}],"
        " 'lights': [{'type': 'directional'}]}";
    const Trace cut = traced(SHEET, "'albedo_map': 'half.png', 'alpha_cutoff': 0.5");
    assert_near(left_half(cut), 0.503, 0.002);
    assert_near(right_half(cut), 0.8, 0.002);
    assert_near(mean(traced(SHEET, "'albedo': 0.2, 'alpha': 0.25")), 0.25 * 0.2 + 0.75 * 0.75 * 0.8,
                0.01);
    assert_near(mean(traced(SHEET, "'albedo': 0.3, 'unlit': true")), 0.3, 0.001);
}

static void the_camera_clips_culls_and_looks_through_fog_as_in_a_frame(void **state)
{
    (void)state;
    static const char ROOFED[] =
        "{'camera': {'position': [0, 4, 0], 'target': [0, 0, 0], 'fov': 1%s}, 'lighting': {'brdf':"
        " 'lambert', 'ambient': 0.1%s}, 'materials': {'m': {'albedo': 0, 'emission': 1}, 'roof':"
        " {'albedo': 0, 'double_sided': %s}}, 'objects': [" FLOOR ", {'mesh': 'plane', 'position':"
        " [0, 2, 0], 'rotation': [180, 0, 0], 'material': 'roof'}]}";
    assert_near(mean(traced(ROOFED, "", "", "false")), 1, 0);
    assert_near(mean(traced(ROOFED, "", "", "true")), 0, 0);
    assert_near(mean(traced(ROOFED, ", 'near': 3", "", "true")), 1, 0);
    assert_near(mean(traced(ROOFED, ", 'far': 3", "", "false")), 0.1, 1e-4);
    assert_near(
        mean(traced(ROOFED, "", ", 'fog': {'mode': 'linear', 'color': 0, 'end': 16}", "false")),
        0.75, 1e-3);
}

static void moving_things_are_traced_where_they_are(void **state)
{
    (void)state;
    /* A roof above the camera, whose edge a morph target takes from x = -9 to x = 0. */
    SCRATCH_GLTF(
        "'nodes': [{'mesh': 0}], 'meshes': [{'primitives': [{'attributes': {'POSITION': 0},"
        " 'targets': [{'POSITION': 1}]}]}], 'animations': [{'channels': [{'sampler': 0,"
        " 'target': {'node': 0, 'path': 'weights'}}], 'samplers': [{'input': 2, 'output': 2}]}]",
        FLOAT_ARRAY(3, -9, 2, 9, -9, 2, -9, -20, 2, 0), FLOAT_ARRAY(3, 9, 0, 0, 9, 0, 0, 0, 0, 0),
        FLOAT_ARRAY(1, 0, 1));
    static const char MOVING[] =
        "{" VIEW(1, 1) LAMBERT GREY "'bake': {'bounces': 0}, 'objects': [" FLOOR ", {'mesh':"
                                    " 'model.gltf'%s}], 'lights': [{'keys': [{'time': 0, "
                                    "'intensity': 1}, {'time': 1, 'intensity': 3}]}]}";
    assert_near(mean(trace_at(SCENE(MOVING, ""), 0, 4)), 0.5, 1e-3);
    const Trace later = trace_at(SCENE(MOVING, ""), 1, 4);
    assert_near(left_half(later), 0, 0);
    assert_near(right_half(later), 1.5, 1e-3);
    const char *keys =
        ", 'keys': [{'time': 0, 'position': [0, 0, 0]}, {'time': 1, 'position': [2, 0, 0]}]";
    assert_near(mean(trace_at(SCENE(MOVING, keys), 1, 4)), 0, 0);
    assert_near(mean(trace_at(SCENE(MOVING, ", 'cast_shadows': false"), 1, 4)), 1.5, 1e-3);
}

static void a_frame_does_not_depend_on_those_before_it(void **state)
{
    (void)state;
    const char *path =
        SCENE("{" VIEW(3, 2) LAMBERT
              "'materials': {'m': {'albedo': 0.5}, 'lamp': {'emission': 4}}, 'objects': [" FLOOR
              ", {'mesh': 'sphere', 'material': 'lamp', 'keys':"
              " [{'time': 0, 'position': [9, 1, 0]}, {'time': 1, 'position': [0, 1, 0], 'scale': "
              "0.5}]}]}");
    const RenderOptions options = {
        .width = SIDE, .height = SIDE, .is_reference = true, .samples = 4};
    Error err;
    Scene scene;
    Renderer *renderer;
    Trace last;
    require_ok(scene_load(path, NULL, &scene, &err), err);
    require_ok(renderer_create(test_device(0), &scene, NULL, &options, &renderer, &err), err);
    for (int frame = 0; frame <= 2; frame++)
        require_ok(renderer_draw(renderer, 0.5 * frame, &(StageTimes){0}, &err), err);
    require_ok(renderer_read_linear(renderer, &(FloatImage){.rgb = last.rgb}, &err), err);
    renderer_free(renderer);
    scene_free(&scene);
    const Trace alone = trace_at(path, 1, 4);
    /* Albedo times radiance times r^2, times the solid angle of the floor in view over its area. */
    assert_near(mean(alone), 0.5 * 4 * 0.0625 * 4 * asin(0.8) / 16, 0.006);
    assert_memory_equal(last.rgb, alone.rgb, sizeof last.rgb);
}

static void a_noisy_view_gets_more_samples_and_the_same_ones_each_time(void **state)
{
    (void)state;
    static const char UNDER_A_ROOF[] =
        "{" VIEW(0.5, 1) "'lighting': {'brdf': 'lambert', 'ambient': 1}, " GREY "'objects': [" FLOOR
                         ", {'mesh': 'plane', 'position': [0, 1, 0], 'scale': %g}]}";
    const Trace open = trace_at(SCENE(UNDER_A_ROOF, 0.001), 0, 0);
    const char *path = SCENE(UNDER_A_ROOF, 12.0);
    const Trace covered = trace_at(path, 0, 0);
    assert_int_equal(open.quality.samples, 32);
    assert_true(covered.quality.samples > 64);
    const Trace again = trace_at(path, 0, covered.quality.samples);
    assert_memory_equal(covered.rgb, again.rgb, sizeof again.rgb);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_bounce_in_a_glowing_room_adds_a_power_of_the_albedo),
        cmocka_unit_test(lights_of_every_mode_and_type_add_up),
        cmocka_unit_test(a_highlight_is_the_frames_own),
        cmocka_unit_test(gloss_reflects_a_sky_image_as_it_does_a_uniform_sky_or_an_emitter),
        cmocka_unit_test(a_normal_map_turns_the_surface_along_its_tangents),
        cmocka_unit_test(cut_outs_and_blending_let_the_view_and_the_light_through),
        cmocka_unit_test(the_camera_clips_culls_and_looks_through_fog_as_in_a_frame),
        cmocka_unit_test(moving_things_are_traced_where_they_are),
        cmocka_unit_test(a_frame_does_not_depend_on_those_before_it),
        cmocka_unit_test(a_noisy_view_gets_more_samples_and_the_same_ones_each_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

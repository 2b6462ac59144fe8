/* Light is linear: a scene whose sources are all k times as bright gives k times the values. */
#include "common/views.h"
#include "export/export.h"
#include "render/gbuffer/save.h"
#include "render/gbuffer/shader.h"
#include "support/scratch.h"
#include "support/shot.h"
#include "support/test_device.h"
#include "upload/pre_exposure.h"

#include <stdio.h>
#include <stdlib.h>

static const double FACTORS[] = {1e7, 1e-8};

/* Each has one source, whose strength is the argument. */
static const char *const SOURCES[] = {
    "'lights': [{'direction': [1, -2, 0], 'intensity': %g}], 'lighting': {",
    "'lights': [{'direction': [1, -2, 0], 'intensity': %g}], 'lighting': {'mode': 'subtractive', "
    "'shadow_color': 0, ",
    "'lights': [{'type': 'point', 'position': [1, 2, 0], 'falloff': 'inverse_square', 'mode': "
    "'baked', 'intensity': %g}], 'lighting': {",
    "'lights': [{'type': 'area', 'position': [1, 2, 0], 'intensity': %g}], 'lighting': {",
    "'lighting': {'ambient': %g, ",
    "'materials': {'box': {'emission': %g}}, 'lighting': {",
};

static const char *scene_of(const char *source, double strength)
{
    char text[512];
    snprintf(text, sizeof text, source, strength);
    const bool glows = source[1] == 'm';
    return scratch_write_json(
        "scene.json",
        "{%s 'shadow_resolution': 64}, 'camera': {'position': [0, 3, 4], 'target': [0, 0, 0], "
        "'exposure': 'auto'},"
        " 'bake': {'texels_per_unit': 2, 'samples': 8, 'bounces': 2, 'probes': [[1, 1, 1]]},"
        " 'objects': [{'mesh': 'plane', 'scale': 4}, {'mesh': 'box', 'position': [-1, 0.6, 0] %s},"
        "  {'mesh': 'box', 'position': [1, 0.6, 1], 'static': false}]}",
        text, glows ? ", 'material': 'box'" : "");
}

static double scaled_difference(FloatImage *image, double factor, const FloatImage *plain)
{
    for (size_t i = 0; i < (size_t)image->width * image->height * 3; i++)
        image->rgb[i] /= (float)factor;
    return picture_difference(image, plain);
}

static void frames_scale_with_their_sources(void **state)
{
    static const RenderOptions WAYS[] = {
        {.width = 16, .height = 16, .path = PATH_DEFERRED},
        {.width = 16, .height = 16, .path = PATH_FORWARD},
        {.width = 16, .height = 16, .view = VIEW_LIGHTMAP},
        {.width = 16, .height = 16, .is_reference = true, .samples = 2}};
    for (size_t s = 0; s < sizeof SOURCES / sizeof *SOURCES; s++)
        for (size_t w = 0; w < sizeof WAYS / sizeof *WAYS; w++) {
            const Shot *plain = shoot(test_device(0), scene_of(SOURCES[s], 1), WAYS[w]);
            assert_int_equal(pre_exposure_stops(light_range_of_bake(&plain->scene)), 0);
            assert_int_equal(pre_exposure_stops(light_range_of_frames(&plain->scene, 1)), 0);
            for (size_t f = 0; f < 2; f++) {
                Shot *shot = shoot(test_device(0), scene_of(SOURCES[s], FACTORS[f]), WAYS[w]);
                assert_near(scaled_difference(&shot->image, FACTORS[f], &plain->image), 0, 0.003);
            }
            free_shots(state);
        }
}

static void automatic_exposure_gives_the_same_picture(void **state)
{
    (void)state;
    Error err;
    Image pictures[3] = {0};
    for (size_t i = 0; i < 3; i++) {
        const Shot *shot = shoot(test_device(0), scene_of(SOURCES[0], i < 2 ? FACTORS[i] : 1),
                                 (RenderOptions){.width = 16, .height = 16});
        require_ok(renderer_read_display(shot->renderer, &pictures[i], &err), err);
    }
    for (size_t i = 0; i < 3; i++) {
        for (size_t k = 0; k < 16 * 16 * 4; k++)
            assert_near(pictures[i].rgba[k], pictures[2].rgba[k], 1);
        free(pictures[i].rgba);
    }
}

static void exports_and_gbuffer_folders_hold_true_values(void **state)
{
    (void)state;
    const RenderOptions options = {.width = 16, .height = 16, .path = PATH_DEFERRED};
    for (size_t i = 0; i < 6; i++) {
        Error err;
        const Shot *shot = shoot(test_device(0), scene_of(SOURCES[i / 2], FACTORS[i % 2]), options);
        require_ok(export_bake(scratch_path("export"), &shot->scene, &shot->bake, NULL, &err), err);
        const Shot *exported = shoot(test_device(0), scratch_path("export/scene.json"), options);
        assert_near(shot_difference(exported, shot), 0, 0.01);

        Gbuffer gbuffer;
        GbufferShader shader;
        FloatImage shaded = {0};
        require_ok(gbuffer_save(shot->renderer, scratch_path("gbuffer"), &err) &&
                       gbuffer_load(scratch_path("gbuffer"), NULL, &gbuffer, &err) &&
                       gbuffer_shader_create(test_device(0), &gbuffer, NULL, &shader, &err) &&
                       gbuffer_shader_draw(&shader, &err) &&
                       film_read_linear(&shader.film, &shaded, &err),
                   err);
        assert_near(picture_difference(&shaded, &shot->image), 0, 0.003);
        free(shaded.rgb);
        gbuffer_shader_free(&shader);
        gbuffer_free(&gbuffer);
    }
}

static void a_lamp_in_millimetres_is_ordinary(void **state)
{
    (void)state;
    const Shot *shot =
        shoot(test_device(0),
              scratch_write_json("scene.json",
                                 "{'bake': {'texels_per_unit': 0.001, 'samples': 8}, 'objects': "
                                 "[{'mesh': 'plane', 'scale': 4000}],"
                                 " 'lights': [{'type': 'point', 'position': [0, 2000, 0], "
                                 "'falloff': 'inverse_square', 'range': 1e5, 'intensity': 4e6}]}"),
              (RenderOptions){.width = 16, .height = 16});
    assert_int_equal(shot->bake.lightmaps[0].exponent, 0);
    assert_int_equal(pre_exposure_stops(light_range_of_frames(&shot->scene, 1)), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(frames_scale_with_their_sources, free_shots),
        cmocka_unit_test_teardown(automatic_exposure_gives_the_same_picture, free_shots),
        cmocka_unit_test_teardown(exports_and_gbuffer_folders_hold_true_values, free_shots),
        cmocka_unit_test_teardown(a_lamp_in_millimetres_is_ordinary, free_shots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

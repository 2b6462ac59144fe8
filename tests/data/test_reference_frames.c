/* Whole frames at default settings against path traces by Cycles. */
#include "formats/image_read.h"
#include "support/baked.h"
#include "support/shot.h"
#include "support/test_device.h"

#include <stdio.h>
#include <stdlib.h>

enum { BLOCK = 4 };

/* Clipped at 2, so that the outline of a light does not outweigh the rest. */
static double block_sum(const FloatImage *image, size_t left, size_t top, size_t side,
                        size_t channel)
{
    double sum = 0.0;
    for (size_t y = top; y < top + side; y++)
        for (size_t x = left; x < left + side; x++) {
            const float value = image->rgb[3 * (y * image->width + x) + channel];
            sum += value > 2.0f ? 2.0f : value;
        }
    return sum;
}

static double block_error(const FloatImage *image, const FloatImage *reference, size_t side)
{
    double difference = 0.0, total = 0.0;
    for (size_t y = 0; y + side <= reference->height; y += side)
        for (size_t x = 0; x + side <= reference->width; x += side)
            for (size_t channel = 0; channel < 3; channel++) {
                const double want = block_sum(reference, x, y, side, channel);
                difference += fabs(block_sum(image, x, y, side, channel) - want);
                total += want;
            }
    return difference / total;
}

static double error_of(const char *scene, const char *picture, RenderOptions options, size_t side)
{
    Error err;
    FloatImage reference;
    require_ok(image_read_linear(data_path(picture), &reference, &err), err);
    options.width = reference.width;
    options.height = reference.height;
    const double error =
        block_error(&shoot(test_device(0), data_path(scene), options)->image, &reference, side);
    free(reference.rgb);
    printf("%s%s: %.2f%%\n", scene, options.is_reference ? ", traced" : "", 100.0 * error);
    return error;
}

static double frame_error(const char *scene, const char *picture)
{
    return error_of(scene, picture, (RenderOptions){0}, BLOCK);
}

static void the_cornell_box_is_within_3_percent(void **state)
{
    (void)state;
    assert_between(frame_error("reference/cornell.json", "reference/cornell.pfm"), 0, 0.03);
}

static void the_courtyard_is_within_3_percent(void **state)
{
    (void)state;
    assert_between(frame_error("reference/courtyard.json", "reference/courtyard.pfm"), 0, 0.03);
}

static double sponza_error_without_denoising(void)
{
    Error err;
    FloatImage reference;
    require_ok(image_read_linear(data_path("reference/sponza.pfm"), &reference, &err), err);
    Baked *baked = baked_load(data_path("reference/sponza.json"));
    baked->scene.bake.denoise = false;
    baked_finish(baked, (BakeOptions){0});
    const RenderOptions options = {.width = reference.width, .height = reference.height};
    Renderer *renderer;
    FloatImage image = {0};
    require_ok(
        renderer_create(test_device(0), &baked->scene, &baked->bake, &options, &renderer, &err) &&
            renderer_draw(renderer, 0, &(StageTimes){0}, &err) &&
            renderer_read_linear(renderer, &image, &err),
        err);
    const double error = block_error(&image, &reference, BLOCK);
    renderer_free(renderer);
    free_bakes(NULL);
    free(image.rgb);
    free(reference.rgb);
    return error;
}

static void sponza_is_within_5_percent_and_the_denoiser_helps(void **state)
{
    (void)state;
    const double error = frame_error("reference/sponza.json", "reference/sponza.pfm");
    assert_between(error, 0, 0.05);
    assert_between(error, 0, sponza_error_without_denoising());
}

static void our_path_traces_are_within_2_percent(void **state)
{
    (void)state;
    RenderOptions options = {.is_reference = true};
    assert_between(error_of("reference/cornell.json", "reference/cornell.pfm", options, BLOCK), 0,
                   0.02);
    assert_between(error_of("reference/courtyard.json", "reference/courtyard.pfm", options, BLOCK),
                   0, 0.02);
    /* Its default of 256 samples takes minutes. These blocks hold as many paths. */
    options.samples = 16;
    assert_between(error_of("reference/sponza.json", "reference/sponza.pfm", options, 4 * BLOCK), 0,
                   0.02);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(the_cornell_box_is_within_3_percent, free_shots),
        cmocka_unit_test_teardown(the_courtyard_is_within_3_percent, free_shots),
        cmocka_unit_test_teardown(sponza_is_within_5_percent_and_the_denoiser_helps, free_shots),
        cmocka_unit_test_teardown(our_path_traces_are_within_2_percent, free_shots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

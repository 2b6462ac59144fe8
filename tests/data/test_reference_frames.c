/* Whole frames at default settings against path traces by Cycles. */
#include "formats/image_read.h"
#include "support/scratch.h"
#include "support/shot.h"
#include "support/test_device.h"

#include <stdio.h>
#include <stdlib.h>

enum { BLOCK = 4 };

/* Clipped at 2, so that the outline of a light does not outweigh the rest. */
static double block_mean(const FloatImage *image, size_t left, size_t top, size_t channel)
{
    double sum = 0.0;
    for (size_t y = top; y < top + BLOCK; y++)
        for (size_t x = left; x < left + BLOCK; x++) {
            const float value = image->rgb[3 * (y * image->width + x) + channel];
            sum += value > 2.0f ? 2.0f : value;
        }
    return sum / (BLOCK * BLOCK);
}

static double frame_error(const char *scene, const char *picture)
{
    Error err;
    FloatImage reference;
    require_ok(image_read_linear(data_path(picture), &reference, &err), err);
    const RenderOptions options = {.width = reference.width, .height = reference.height};
    const Shot *shot = shoot(test_device(0), data_path(scene), options);
    double difference = 0.0, total = 0.0;
    for (size_t y = 0; y + BLOCK <= reference.height; y += BLOCK)
        for (size_t x = 0; x + BLOCK <= reference.width; x += BLOCK)
            for (size_t channel = 0; channel < 3; channel++) {
                const double want = block_mean(&reference, x, y, channel);
                difference += fabs(block_mean(&shot->image, x, y, channel) - want);
                total += want;
            }
    free(reference.rgb);
    printf("%s: %.2f%%\n", scene, 100.0 * difference / total);
    return difference / total;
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

static void sponza_is_within_8_percent(void **state)
{
    (void)state;
    assert_between(frame_error("reference/sponza.json", "reference/sponza.pfm"), 0, 0.08);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(the_cornell_box_is_within_3_percent, free_shots),
        cmocka_unit_test_teardown(the_courtyard_is_within_3_percent, free_shots),
        cmocka_unit_test_teardown(sponza_is_within_8_percent, free_shots),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

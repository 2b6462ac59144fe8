/* A glossy room against a path trace by Cycles. */
#include "formats/image_read.h"
#include "scene/image_error.h"
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

#include <stdio.h>
#include <stdlib.h>

static double error_with(const char *setting)
{
    require_exit(run_mixlight("render", data_path("reference/showroom.json"), "--size", "256x144",
                              "--supersample", "4", "--set", setting, "--bake",
                              scratch_path("bakes"), "-o", scratch_path("frame.pfm")),
                 0);
    Error err;
    FloatImage frame, reference;
    require_ok(image_read_linear(scratch_path("frame.pfm"), &frame, &err), err);
    require_ok(image_read_linear(data_path("reference/showroom.pfm"), &reference, &err), err);
    const double error = image_error(&frame, &reference, 1.0f);
    free(frame.rgb);
    free(reference.rgb);
    printf("%s: %.2f%%\n", setting, 100.0 * error);
    return error;
}

static void probes_are_within_9_percent_and_traced_reflections_within_5(void **state)
{
    (void)state;
    assert_between(error_with("lighting.reflections=probes"), 0, 0.09);
    assert_between(error_with("lighting.reflections=traced"), 0, 0.05);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(probes_are_within_9_percent_and_traced_reflections_within_5)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* `make test-devices`. Each argument is a script from scripts/set-up-drivers.sh, whose driver must
 * pass the self-test and draw the same pictures as the default device. Run it from the project's
 * top folder. */
#include "formats/image_read.h"
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"
#include "support/shot.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double MOST_DIFFERENCE = 0.005;

#define run_through(runner, ...) run_program(runner, mixlight_program(), __VA_ARGS__)

static const char *const MODES[] = {"baked_indirect", "shadowmask", "distance_shadowmask",
                                    "subtractive", NULL};

static void selftest_passes(const char *runner)
{
    const ProcessResult run = run_through(runner, "selftest");
    if (run.exit_code != 0)
        puts(run.out);
    require_exit(run, 0);
}

static FloatImage render(const char *runner, const char *scene, const char *mode, const char *size,
                         const char *bakes)
{
    const char *path = scratch_path("frame.pfm");
    require_exit(run_through(runner, "render", scene, "--mode", mode, "--size", size, "-o", path,
                             "--bake", scratch_path(bakes)),
                 0);
    FloatImage image;
    Error err;
    require_ok(image_read_linear(path, &image, &err), err);
    return image;
}

/* Frees both. */
static void require_alike(const char *what, FloatImage reference, FloatImage image)
{
    const double difference = picture_difference(&image, &reference);
    free(reference.rgb);
    free(image.rgb);
    printf("%s: differs by %.4f%%\n", what, 100 * difference);
    assert_between(difference, 0, MOST_DIFFERENCE);
}

static void one_bake_renders_alike(const char *runner, const char *scene, const char *mode,
                                   const char *size)
{
    const FloatImage reference = render("env", scene, mode, size, "bakes");
    const size_t bake_count = count_files(scratch_path("bakes"));
    require_alike(mode, reference, render(runner, scene, mode, size, "bakes"));
    assert_int_equal(count_files(scratch_path("bakes")), bake_count);
}

static const char *small_scene(void)
{
    return scratch_write_json(
        "small.json",
        "{'camera': {'position': [2, 3, 4], 'target': [0, 0, 0]},"
        " 'lighting': {'ambient': 0.2, 'shadow_resolution': 64, 'shadow_distance': 8},"
        " 'bake': {'texels_per_unit': 4, 'samples': 32, 'probe_spacing': 2},"
        " 'objects': [{'mesh': 'plane', 'scale': 6}, {'mesh': 'box', 'position': [0, 0.5, 0]},"
        "   {'mesh': 'box', 'position': [1.5, 1, 0], 'static': false}],"
        " 'lights': [{'direction': [1, -2, 1]}, {'type': 'spot', 'position': [1, 4, 0], "
        "'intensity': 4}]}");
}

static void driver_agrees(void **state)
{
    const char *runner = *state;
    selftest_passes(runner);
    one_bake_renders_alike(runner, small_scene(), "shadowmask", "48x32");
    /* The rest would take a simulator hours. */
    if (strstr(require_exit(run_through(runner, "devices"), 0).out, "Oclgrind"))
        return;
    for (const char *const *mode = MODES; *mode; mode++)
        one_bake_renders_alike(runner, "scenes/demo.json", *mode, "320x180");
    const FloatImage reference = render("env", small_scene(), "shadowmask", "160x120", "bakes");
    require_alike(
        "its own bake", reference,
        render(runner, small_scene(), "shadowmask", "160x120", runner + strspn(runner, "./")));
}

int main(int argc, char **argv)
{
    int failed = argc < 2;
    for (int i = 1; i < argc; i++) {
        const struct CMUnitTest tests[] = {{argv[i], driver_agrees, NULL, NULL, argv[i]}};
        failed += cmocka_run_group_tests(tests, NULL, NULL);
    }
    return failed;
}

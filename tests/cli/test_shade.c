/* `render --gbuffer-out` and `shade`, as a user runs them. */
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

#define STORED "tests/render/gbuffer_v1"

static const char *scene(const char *alpha)
{
    return scratch_write_json(
        "scene.json",
        "{'camera': {'position': [2, 3, 4], 'target': [0, 0, 0], 'exposure': 'auto'},"
        " 'lighting': {'mode': 'subtractive', 'ambient': 0.2, 'shadow_resolution': 64},"
        " 'bake': {'texels_per_unit': 1, 'samples': 4, 'bounces': 0, 'probe_spacing': 3},"
        " 'materials': {'m': {'alpha': %s}}, 'lights': [{'direction': [1, -2, 0]}],"
        " 'objects': [{'mesh': 'plane', 'scale': 5}, {'mesh': 'box', 'material': 'm', 'keys':"
        " [{'time': 0, 'position': [0, 1, 0]}, {'time': 0.1, 'position': [1, 1, 0]}]}]}",
        alpha);
}

#define render(alpha, ...)                                                                         \
    run_mixlight("render", scene(alpha), "--size", "24x16", "--bake", scratch_path("bakes"),       \
                 __VA_ARGS__)

static void each_frame_of_a_sequence_shades_to_its_picture(void **state)
{
    (void)state;
    const char *report = scratch_path("report.json"), *out = scratch_path("new/shaded.png");
    require_exit(render("1", "-o", scratch_path("%d.png"), "--frames", "1-2", "--gbuffer-out",
                        scratch_path("g/%04d"), "--report", report),
                 0);
    assert_string_equal(member(report_context(report), "path", JSON_STRING)->text, "deferred");
    assert_contains(member(report_context(report), "gbuffer_out", JSON_STRING)->text, "g/%04d");
    const ProcessResult run = require_exit(
        run_mixlight("shade", scratch_path("g/0002"), "-o", out, "--report", report), 0);
    assert_contains(run.out, "24x16, subtractive");
    assert_string_equal(member(report_context(report), "command", JSON_STRING)->text, "shade");
    assert_true(same_files(out, scratch_path("2.png")) && !same_files(out, scratch_path("1.png")));

    require_exit(render("1", "-o", scratch_path("2.bmp"), "--frames", "2"), 0);
    require_exit(run_mixlight("shade", scratch_path("g/0002"), "-o", scratch_path("again.bmp")), 0);
    assert_memory_equal(kept_file(scratch_path("again.bmp")).data, "BM", 2);
    assert_true(same_files(scratch_path("again.bmp"), scratch_path("2.bmp")));
}

static void saving_replaces_only_an_earlier_g_buffer(void **state)
{
    (void)state;
    const char *folder = scratch_path("kept"), *out = scratch_path("a.png");
    const char *notes = scratch_write("kept/notes.txt", "mine");
    require_exit(render("1", "-o", out, "--gbuffer-out", folder), 0);
    assert_true(file_exists(scratch_path("kept/lightmap.exr")));
    const ProcessResult run =
        require_exit(render("0.5", "-o", out, "--gbuffer-out", folder, "--mode", "shadowmask"), 0);
    assert_contains(run.err, "blended materials");
    assert_true(file_exists(notes) && !file_exists(scratch_path("kept/lightmap.exr")));
    assert_contains(require_exit(run_mixlight("shade", folder, "-o", out, "--mode",
                                              "distance_shadowmask", "--profile", "urp"),
                                 0)
                        .out,
                    "distance_shadowmask, urp");

    /* A shadow image's name is checked last, when all else has been written. */
    const char *foreign = scratch_write("taken/shadow-0.exr", "mine");
    assert_contains(
        require_exit(render("1", "-o", out, "--gbuffer-out", scratch_path("taken")), 1).err,
        "shadow-0.exr is not from an earlier G-buffer");
    assert_string_equal(kept_text(foreign), "mine");
    assert_int_equal(count_files(scratch_path("taken")), 1);

    const char *image = scratch_path("kept/light.exr");
    require_exit(render("1", "-o", image, "--gbuffer-out", folder), 2);
    assert_contains(require_exit(run_mixlight("shade", folder, "-o", image), 2).err,
                    "would replace the input");
}

static void bad_usage_and_input_write_nothing(void **state)
{
    (void)state;
    const char *folder = scratch_path("none/g"), *out = scratch_path("none/%d.png");
    require_exit(render("1", "-o", out, "--gbuffer-out", folder, "--path", "forward"), 2);
    require_exit(render("1", "-o", out, "--gbuffer-out", folder, "--frames", "0-1"), 2);
    require_exit(run_mixlight("shade", STORED), 2);
    require_exit(run_mixlight("shade", folder, "-o", out), 1);
    assert_contains(
        require_exit(run_mixlight("shade", STORED, "-o", out, "--mode", "shadowmask"), 1).err,
        "made for subtractive");
    assert_int_equal(count_files(scratch_path("none")), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_frame_of_a_sequence_shades_to_its_picture),
        cmocka_unit_test(saving_replaces_only_an_earlier_g_buffer),
        cmocka_unit_test(bad_usage_and_input_write_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

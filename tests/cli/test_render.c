#include "base/memory.h"
#include "scenes.h"
#include "support/comma_locale.h"

#include <stdio.h>
#include <string.h>

#define run_render(...) run_mixlight("render", quick_scene(), "--size", "17x13", __VA_ARGS__)

static double row_time(const Json *report, const char *name)
{
    return member(report_row(report, name), "real_time", JSON_NUMBER)->number;
}

static float last_value_of_pfm(const char *path)
{
    const Bytes file = kept_file(path);
    float value;
    require(file.size > sizeof value * 3 * 17 * 13);
    memcpy(&value, file.data + file.size - sizeof value, sizeof value);
    return value;
}

static void frames_are_numbered_and_timed_by_the_rate(void **state)
{
    (void)state;
    require_exit(
        run_render("-o", scratch_path("new/folder/f%04d.pfm"), "--frames", "9-11", "--fps", "10"),
        0);
    assert_int_equal(count_files(scratch_path("new/folder")), 3);
    /* Albedo 0.5 under an intensity of half the time. */
    assert_near(last_value_of_pfm(scratch_path("new/folder/f0009.pfm")), 0.5 * 0.45, 0.003);
    assert_near(last_value_of_pfm(scratch_path("new/folder/f0011.pfm")), 0.5 * 0.55, 0.003);
}

static void output_name_is_no_format_string(void **state)
{
    (void)state;
    const ProcessResult run = require_exit(
        run_render("-o", scratch_path("%s%n%20d%%_%d_%03d.PNG"), "--frames", "7", "-q"), 0);
    assert_memory_equal(kept_file(scratch_path("%s%n%20d%_7_007.PNG")).data, "\x89PNG", 4);
    assert_string_equal(run.out, "");
    assert_string_equal(run.err, "");
}

static void report_has_every_stage_and_says_whether_the_bake_was_reused(void **state)
{
    (void)state;
    const char *path = scratch_path("times.json");
    for (int reused = 0; reused <= 1; reused++) {
        const ProcessResult run =
            require_exit(run_render("-o", scratch_path("timed.png"), "--report", path, "--bake",
                                    scratch_path("bakes")),
                         0);
        const Json *report = kept_json_file(path),
                   *context = member(report, "context", JSON_OBJECT);
        assert_int_equal(member(context, "bake_reused", JSON_BOOL)->boolean, reused);
        assert_int_equal(row_time(report, "bake") == 0, reused);
        assert_int_equal(row_time(report, "unwrap") == 0, reused);
        assert_string_equal(member(context, "path", JSON_STRING)->text, "deferred");
        assert_near(member(context, "height", JSON_NUMBER)->number, 13, 0);
        assert_contains(run.out, member(context, "device", JSON_STRING)->text);
        const char *const stages[] = {"visibility", "gbuffer", "shadow_maps", "shade", "output"};
        double sum = row_time(report, "blend") + row_time(report, "realtime_gi");
        for (size_t i = 0; i < COUNT_OF(stages); i++) {
            assert_true(row_time(report, stages[i]) > 0);
            assert_contains(run.out, stages[i]);
            sum += row_time(report, stages[i]);
        }
        assert_between(sum, 0, row_time(report, "frame") + 1e-3);
        assert_true(row_time(report, "load") > 0 && row_time(report, "write") > 0);
    }
}

static void report_gives_the_reason_for_going_forward(void **state)
{
    (void)state;
    const char *path = scratch_path("forward.json");
    require_exit(run_render("-o", scratch_path("forward.png"), "--report", path,
                            "--max-render-targets", "4"),
                 0);
    const Json *context = report_context(path);
    assert_string_equal(member(context, "path", JSON_STRING)->text, "forward");
    assert_contains(member(context, "fallback", JSON_STRING)->text, "render target");
}

static void bad_scene_leaves_existing_output_untouched(void **state)
{
    (void)state;
    const char *frame = scratch_write("kept/frame.png", "old"),
               *report = scratch_write("kept/report.json", "old");
    const char *const scenes[][2] = {
        {broken_scene(), "broken.json:2:"},
        {scratch_path("absent.json"), "absent.json"},
        {scratch_write("cut.gltf", "{\"asset\": {"), "cut.gltf:1:"},
        {scratch_write("index.obj", "v 0 0 0\nf 1 2 3\n"), "index.obj:2"},
        {scratch_write_json("lost.json", "{'objects': [{'mesh': 'lost.glb'}]}"), "lost.glb"}};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        const ProcessResult run =
            run_mixlight("render", scenes[i][0], "-o", frame, "--report", report);
        assert_contains(require_exit(run, 1).err, scenes[i][1]);
    }
    assert_string_equal(kept_text(frame), "old");
    assert_string_equal(kept_text(report), "old");
    assert_int_equal(count_files(scratch_path("kept")), 2);
}

static void unusable_destinations_are_noticed_before_the_bake(void **state)
{
    (void)state;
    const char *bakes = scratch_path("unused bakes"), *fine = scratch_path("fine.png");
    scratch_write("folder.png/file", "");
    char name[300];
    snprintf(name, sizeof name, "%0280d.png", 0);
    const char *too_long = scratch_path(name);
    const char *const places[] = {scratch_path("folder.png"), scratch_path("folder.png/file/a.png"),
                                  too_long};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        require_exit(run_render("--bake", bakes, "-o", places[i]), 1);
        require_exit(run_render("--bake", bakes, "-o", fine, "--report", places[i]), 1);
    }
    assert_contains(
        require_exit(run_render("--bake", bakes, "-o", fine, "--report", quick_scene()), 2).err,
        "would replace the input");
    require_exit(run_render("--bake", bakes, "-o", fine, "--report", fine), 2);
    assert_int_equal(count_files(bakes), 0);
    assert_false(file_exists(fine));
}

static void decimal_comma_locale_changes_nothing(void **state)
{
    (void)state;
    const char *plain = scratch_path("plain.pfm"), *german = scratch_path("german.pfm");
    const char *report = scratch_path("german.json");
    require_exit(run_render("-o", plain, "--frames", "3", "--fps", "2.5"), 0);
    use_comma_locale();
    require_exit(run_render("-o", german, "--frames", "3", "--fps", "2.5", "--report", report,
                            "--bake", scratch_path("german bakes")),
                 0);
    assert_true(same_files(plain, german));
    assert_near(member(report_context(report), "fps", JSON_NUMBER)->number, 2.5, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_are_numbered_and_timed_by_the_rate),
        cmocka_unit_test(output_name_is_no_format_string),
        cmocka_unit_test(report_has_every_stage_and_says_whether_the_bake_was_reused),
        cmocka_unit_test(report_gives_the_reason_for_going_forward),
        cmocka_unit_test(bad_scene_leaves_existing_output_untouched),
        cmocka_unit_test(unusable_destinations_are_noticed_before_the_bake),
        cmocka_unit_test(decimal_comma_locale_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "base/memory.h"
#include "cli/export_folders.h"
#include "scenes.h"

#include <string.h>

static const Json *scenes_of_report(const char *path)
{
    return member(report_context(path), "scenes", JSON_ARRAY);
}

static bool reuses_bake(const char *option)
{
    const char *report = scratch_path("one.json");
    const ProcessResult run = run_mixlight("bake", quick_scene(), "--bake", scratch_path("one"),
                                           "--report", report, option);
    require_exit(run, 0);
    const Json *scene = json_at(scenes_of_report(report), 0);
    const char *file = member(scene, "bake_file", JSON_STRING)->text;
    assert_true(file_exists(file));
    assert_memory_equal(run.out, file, strlen(file));
    assert_contains(run.out, "charts 1,");
    return member(scene, "bake_reused", JSON_BOOL)->boolean;
}

static void stored_bake_is_named_and_reused_unless_forced(void **state)
{
    (void)state;
    assert_false(reuses_bake(NULL));
    assert_true(reuses_bake(NULL));
    assert_true(reuses_bake("--mode=distance_shadowmask"));
    assert_false(reuses_bake("--force"));
}

static void broken_scene_is_named_and_stops_no_other(void **state)
{
    (void)state;
    const char *report = scratch_path("three.json");
    const ProcessResult run = run_mixlight("bake", floor_scene("first.json", 4), broken_scene(),
                                           floor_scene("third.json", 8), "--bake",
                                           scratch_path("three"), "--report", report, "--quiet");
    assert_contains(require_exit(run, 1).err, "1 of 3 scenes failed");
    assert_contains(run.err, "broken.json:2:");
    const Json *scenes = scenes_of_report(report);
    assert_contains(member(json_at(scenes, 1), "error", JSON_STRING)->text, "lihgts");
    for (size_t i = 0; i < 3; i += 2) {
        const char *file = member(json_at(scenes, i), "bake_file", JSON_STRING)->text;
        assert_true(file_exists(file));
        assert_contains(run.out, file);
    }
}

static void bad_scene_leaves_an_existing_report_untouched(void **state)
{
    (void)state;
    const char *report = scratch_write("kept.json", "old");
    require_exit(run_mixlight("bake", broken_scene(), "--report", report), 1);
    require_exit(run_mixlight("bake", broken_scene(), broken_scene(), "--report", report), 1);
    assert_string_equal(kept_text(report), "old");
}

static void no_two_scenes_are_exported_to_one_folder(void **state)
{
    (void)state;
    char *scenes[] = {"a.json", "other/a.glb", "a-2.json", "a-5.obj", "a.obj", "..json"};
    const char *const wanted[] = {"x/a", "x/a-2", "x/a-2-3", "x/a-5", "x/a-5-5", "x/..json"};
    const Arguments arguments = {
        .operands = scenes, .operand_count = COUNT_OF(scenes), .export_folder = "x"};
    char **folders;
    Error err;
    require_ok(export_folders_name(&arguments, &folders, &err), err);
    for (size_t i = 0; i < COUNT_OF(scenes); i++)
        assert_string_equal(folders[i], wanted[i]);
    export_folders_free(folders);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stored_bake_is_named_and_reused_unless_forced),
        cmocka_unit_test(broken_scene_is_named_and_stops_no_other),
        cmocka_unit_test(bad_scene_leaves_an_existing_report_untouched),
        cmocka_unit_test(no_two_scenes_are_exported_to_one_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

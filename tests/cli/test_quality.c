/* The presets of --quality, and --antialias. */
#include "cli/scenes.h"
#include "render/quality.h"

#define run_render(...) run_mixlight("render", quick_scene(), "--size", "17x13", __VA_ARGS__)

static void require_settings(const char *report, const char *quality, int antialias)
{
    const Json *context = report_context(scratch_path(report));
    assert_string_equal(member(context, "quality", JSON_STRING)->text, quality);
    assert_near(member(context, "antialias", JSON_NUMBER)->number, antialias, 0);
}

static void a_flag_wins_over_the_preset_and_a_job_over_the_flag(void **state)
{
    (void)state;
    quick_scene();
    const char *jobs =
        scratch_write_json("jobs.json", "{'defaults': {'scene': 'floor.json', 'size': '17x13', "
                                        "'output': '{name}.png', 'report': '{name}.json'},"
                                        " 'jobs': [{'name': 'a'}, {'name': 'b', 'antialias': 1}, "
                                        "{'name': 'c', 'quality': 'draft'}]}");
    require_exit(run_mixlight("batch", jobs, "--quality", "final"), 0);
    require_settings("a.json", "final", 4);
    require_settings("b.json", "final", 1);
    require_settings("c.json", "draft", 1);
}

static void resuming_keeps_only_frames_of_the_same_quality(void **state)
{
    (void)state;
    const char *frame = scratch_path("resumed.png");
    require_exit(run_render("-o", frame), 0);
    assert_contains(
        run_render("-o", frame, "--resume", "--antialias", "1", "--quality", "normal").out,
        "1 kept");
    assert_contains(run_render("-o", frame, "--resume", "--antialias", "4").out, "0 kept");
    assert_contains(
        run_render("-o", frame, "--resume", "--antialias", "4", "--quality", "final").out,
        "0 kept");
}

static Scene scene_at(Quality quality, Reflections reflections, const char *set)
{
    Scene scene = {.lighting = lighting_default(), .bake = bake_settings_default()};
    scene.lighting.reflections = reflections;
    scene.bake.samples = 100;
    Overrides given = {0};
    Error err;
    require_ok(overrides_add(&given, set, "", "", &err), err);
    quality_change_scene(quality, given, &scene);
    overrides_free(&given);
    return scene;
}

static void a_preset_leaves_what_set_has_given(void **state)
{
    (void)state;
    const char *other = "camera.fov=40";
    assert_int_equal(scene_at(QUALITY_FINAL, REFLECTIONS_PROBES, other).lighting.reflections,
                     REFLECTIONS_TRACED);
    assert_int_equal(scene_at(QUALITY_FINAL, REFLECTIONS_SKY, other).lighting.reflections,
                     REFLECTIONS_SKY);
    assert_int_equal(scene_at(QUALITY_FINAL, REFLECTIONS_PROBES, "lighting.reflections=probes")
                         .lighting.reflections,
                     REFLECTIONS_PROBES);
    assert_int_equal(scene_at(QUALITY_NORMAL, REFLECTIONS_PROBES, other).bake.samples, 100);
    assert_int_equal(scene_at(QUALITY_DRAFT, REFLECTIONS_PROBES, other).bake.samples, 8);
    assert_int_equal(scene_at(QUALITY_DRAFT, REFLECTIONS_PROBES, "bake.samples=100").bake.samples,
                     100);
    assert_int_equal(
        scene_at(QUALITY_DRAFT, REFLECTIONS_PROBES, "bake={\"samples\": 100}").bake.samples, 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_flag_wins_over_the_preset_and_a_job_over_the_flag),
        cmocka_unit_test(resuming_keeps_only_frames_of_the_same_quality),
        cmocka_unit_test(a_preset_leaves_what_set_has_given),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The built-in suite's checks: they must refuse what is wrong, and keep its time out. */
#include "base/memory.h"
#include "bench/checks/bake_check.h"
#include "bench/checks/frame_check.h"
#include "bench/output.h"
#include "bench/scene.h"
#include "bench/suite.h"
#include "render/renderer.h"
#include "report/text_file.h"
#include "support/check.h"
#include "support/comma_locale.h"
#include "support/mock_opencl.h"
#include "support/program.h"
#include "support/scratch.h"
#include "support/test_device.h"

#include <string.h>

enum { WIDTH = 160, HEIGHT = 90 };

static Scene scene;
static Bake bake;
static ExpectedBake expected_bake;
static BenchResults results;

static int bake_scene(void **state)
{
    (void)state;
    Error err;
    BakeOutcome outcome;
    require_ok(
        bench_scene_create(HEIGHT, &scene, &err) && bake_expect(&scene, &expected_bake, &err) &&
            bake_obtain(test_device(0), &scene, &(BakeOptions){.folder = scratch_path("bakes")},
                        &bake, &outcome, &err),
        err);
    return 0;
}

static int free_scene(void **state)
{
    (void)state;
    expected_bake_free(&expected_bake);
    bake_free(&bake);
    scene_free(&scene);
    return 0;
}

/* Draws `drawn`, and holds it to what the true scene should show at time 0. */
static bool passes(const Scene *drawn, double seconds)
{
    static ExpectedFrame expected;
    Error err;
    Renderer *renderer;
    Image image = {0};
    require_ok(frame_expect(&scene, &bake, 0, WIDTH, HEIGHT, &expected, &err) &&
                   renderer_create(test_device(0), drawn, &bake,
                                   &(RenderOptions){.width = WIDTH, .height = HEIGHT}, &renderer,
                                   &err) &&
                   renderer_draw(renderer, seconds, &(StageTimes){0}, &err) &&
                   renderer_read_display(renderer, &image, &err),
               err);
    const bool ok = frame_check(&expected, &image, &err);
    free(image.rgba);
    renderer_free(renderer);
    return ok;
}

static void frame_check_refuses_each_kind_of_wrong_picture(void **state)
{
    (void)state;
    require(passes(&scene, 0));
    require(!passes(&scene, 1));

    Scene other = scene;
    other.camera.exposure = 0.15f;
    require(!passes(&other, 0));

    other = scene;
    other.lighting.shadow_distance = 0.5f;
    require(!passes(&other, 0));

    other = scene;
    other.light_count--;
    require(!passes(&other, 0));

    Error err;
    other = scene;
    other.materials = memory_copy(scene.materials, scene.material_count, sizeof(Material), &err);
    require(other.materials);
    other.materials[0].maps[MAP_ALBEDO].uv_matrix[0][2] = 0.25f;
    require(!passes(&other, 0));
    free(other.materials);
}

static void bake_check_refuses_missing_bounces_masks_and_probes(void **state)
{
    (void)state;
    Error err;
    require_ok(bake_check(&expected_bake, &bake, &err), err);

    Scene direct = scene;
    direct.bake.bounces = 0;
    Bake wrong;
    BakeOutcome outcome;
    require_ok(bake_obtain(test_device(0), &direct, &(BakeOptions){.folder = scratch_path("bakes")},
                           &wrong, &outcome, &err),
               err);
    require(!bake_check(&expected_bake, &wrong, &err));
    assert_contains(err.message, "light in the lightmap");

    Bake mixed = bake;
    mixed.probes = wrong.probes;
    require(!bake_check(&expected_bake, &mixed, &err));
    assert_contains(err.message, "light in the probes");
    bake_free(&wrong);

    Lightmap unmasked = bake.lightmaps[0];
    unmasked.masks[0] = NULL;
    mixed = bake;
    mixed.lightmaps = &unmasked;
    assert_int_equal(bake.unwrap.atlas_count, 1);
    require(!bake_check(&expected_bake, &mixed, &err));
    assert_contains(err.message, "shadows in the lightmap");
}

static void every_light_moves_in_the_stages_span_and_none_in_the_frames(void **state)
{
    (void)state;
    Pose poses[4] = {0};
    Error err;
    for (int i = 0; i < 4; i++)
        require_ok(pose_at(&scene, (i < 2 ? MOMENT_STILL_LIGHTS : MOMENT_MOVING_LIGHTS) + i % 2,
                           &poses[i], &err),
                   err);
    for (int i = 0; i < 4; i += 2)
        for (size_t light = 0; light < scene.light_count; light++) {
            const Light *a = &poses[i].lights[light], *b = &poses[i + 1].lights[light];
            const float change =
                vec3_distance(a->position, b->position) + vec3_distance(a->direction, b->direction);
            require(i ? change > 0.01f : change == 0);
        }
    for (int i = 0; i < 4; i++)
        pose_free(&poses[i]);
}

static void scene_hash_follows_the_work(void **state)
{
    (void)state;
    Scene again;
    Error err;
    require_ok(bench_scene_create(HEIGHT, &again, &err), err);
    require(hash_equal(bench_scene_hash(&again), bench_scene_hash(&scene)));
    again.objects[again.object_count - 1].track.keys[1].values[KEY_POSITION].x += 1;
    require(!hash_equal(bench_scene_hash(&again), bench_scene_hash(&scene)));
    scene_free(&again);
}

/* What version 1 reports for `bench --size 64x36`. `compare` warns if two reports differ in it. */
static void scene_hash_is_that_of_version_1(void **state)
{
    (void)state;
    Scene small;
    Error err;
    require_ok(bench_scene_create(36, &small, &err), err);
    char hash[HASH_TEXT_SIZE];
    hash_format(bench_scene_hash(&small), hash);
    assert_string_equal(hash, "b894e54107d1a4237b546ba32c956379");
    scene_free(&small);
}

static BenchReport run_suite(const char *filter)
{
    const BenchSettings settings = {32, 18, MIN_REPETITIONS, filter, scratch_path("suite")};
    memset(&results, 0, sizeof results);
    bench_run(&(DeviceOptions){0}, &settings, NULL, &results);
    return (BenchReport){settings, &results, 1};
}

static const Json *first_json_row(const BenchReport *report)
{
    JsonWriter writer = {0};
    Error err;
    bench_write_json(&writer, report, "hash");
    require_ok(json_writer_save(&writer, scratch_path("suite.json"), &err), err);
    const Json *root = kept_json_file(scratch_path("suite.json"));
    return json_at(member(root, "benchmarks", JSON_ARRAY), 0);
}

static void device_that_computes_nothing_gets_no_time(void **state)
{
    (void)state;
    mock_opencl.skips_kernels = true;
    const BenchReport report = run_suite("subtractive");
    for (size_t i = 0; i < BENCH_CASE_COUNT; i++)
        if (bench_selects(&report.settings, i)) {
            assert_int_equal(results.rows[i].state, ROW_WRONG);
            assert_int_equal(results.rows[i].count, 0);
        }
    const Json *row = first_json_row(&report);
    require(member(row, "error_occurred", JSON_BOOL)->boolean);
    assert_contains(member(row, "error_message", JSON_STRING)->text, "wrong result");
    assert_null(json_get(row, "samples"));
}

static void failing_call_costs_one_row_only(void **state)
{
    (void)state;
    mock_opencl.failing_call = 60;
    run_suite("function");
    assert_int_equal(results.rows[0].state, ROW_FAILED);
    assert_contains(results.rows[0].reason, "CL_OUT_OF_RESOURCES");
    for (int i = 1; i < 4; i++)
        assert_int_equal(results.rows[i].state, ROW_DONE);
}

static void flagged_event_times_leave_the_wall_times(void **state)
{
    (void)state;
    mock_opencl.event_scale = 1.0 / 42;
    const BenchReport report = run_suite("function/mix");
    const Json *row = first_json_row(&report);
    require(member(row, "real_time", JSON_NUMBER)->number > 0);
    assert_contains(member(row, "event_fault", JSON_STRING)->text, "clock");
    require(!json_get(row, "event_time") && !json_get(row, "event_samples"));
}

static void driver_names_stay_text_and_numbers_keep_their_points(void **state)
{
    (void)state;
    memset(&results, 0, sizeof results);
    results.device = (DeviceInfo){.name = "=1+1\x1b[2J", .driver = "a\",\"b\r\n"};
    results.rows[0] = (BenchRow){.state = ROW_DONE, .count = 1, .wall_ms = {1.5f}, .items = 3};
    const BenchReport report = {{.filter = "shadow_fade"}, &results, 1};
    use_comma_locale();
    TextFile file;
    Error err;
    require_ok(text_file_open(&file, &err), err);
    bench_write_csv(file.out, &report, "hash");
    bench_write_table(file.out, &report);
    require_ok(text_file_save(&file, scratch_path("both.txt"), &err), err);
    const char *text = kept_text(scratch_path("both.txt"));
    assert_contains(text, ",\"'=1+1?[2J\",\"a\"\",\"\"b? \",");
    assert_contains(text, ",1.500000,,0.000000,2000,");
    assert_contains(text, " 1.500 ");
    assert_null(strpbrk(text, "\x1b\r"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        MOCKED(frame_check_refuses_each_kind_of_wrong_picture),
        MOCKED(bake_check_refuses_missing_bounces_masks_and_probes),
        MOCKED(every_light_moves_in_the_stages_span_and_none_in_the_frames),
        MOCKED(scene_hash_follows_the_work),
        cmocka_unit_test(scene_hash_is_that_of_version_1),
        MOCKED(device_that_computes_nothing_gets_no_time),
        MOCKED(failing_call_costs_one_row_only),
        MOCKED(flagged_event_times_leave_the_wall_times),
        MOCKED(driver_names_stay_text_and_numbers_keep_their_points),
    };
    return cmocka_run_group_tests(tests, bake_scene, free_scene);
}

/* Reading job files. None of this needs a device. */
#include "base/memory.h"
#include "cli/jobs/clashes.h"
#include "formats/load.h"
#include "render/renderer.h"
#include "scenes.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static JobFile file;
static Error err;

static bool accepts(const char *path, Shard shard)
{
    Arguments base = arguments_default();
    base.shard = shard;
    base.device = "fallback";
    job_file_free(&file);
    return job_file_read(path, &base, &file, &err) && jobs_check_clashes(path, &file, &err);
}

static int write_scenes(void **state)
{
    (void)state;
    scratch_write("%d/scene.json", "");
    scratch_write("%d/model.gltf", "");
    return 0;
}

static const char *copy_of_every_key(void)
{
    return scratch_write("%d/jobs.json", kept_text("tests/fuzz/seeds/jobs/every_key.json"));
}

static void lists_make_every_combination_over_the_defaults(void **state)
{
    (void)state;
    require_ok(accepts(copy_of_every_key(), (Shard){3, 4}), err);
    require(file.count == 2 + 2 * 2 * 2 + 1);
    for (size_t i = 0; i < file.count; i++)
        assert_string_equal(file.jobs[i].fault ? file.jobs[i].fault : "", "");

    const Arguments *first = &file.jobs[0].arguments;
    assert_string_equal(file.jobs[0].name, "modes, mode distance_shadowmask");
    assert_string_equal(first->operands[0], scratch_path("%d/scene.json"));
    assert_string_equal(first->output, scratch_path("%%d/modes/distance_shadowmask-%04d.png"));
    assert_string_equal(first->bake_folder, scratch_path("%d/bakes"));
    assert_string_equal(first->device, "fallback");
    require(first->mode == MODE_DISTANCE_SHADOWMASK && first->frames.last == 9);
    require(first->size.width == 64 && first->size.height == 36);
    assert_near(first->fps, 30000.0 / 1001, 0);

    assert_string_equal(file.jobs[2].arguments.output, scratch_path("%%d/out/scene/{top}-0.exr"));
    assert_string_equal(file.jobs[9].arguments.output, scratch_path("%%d/out/model/{1}-pocl.exr"));
    assert_string_equal(file.jobs[9].name, "model.gltf, camera 1, device pocl");
    require(json_get(file.jobs[9].arguments.camera_changes, "fov"));

    const Arguments *last = &file.jobs[10].arguments;
    assert_string_equal(last->report, scratch_path("%d/times-3.json"));
    assert_string_equal(last->camera, "1");
    require(!last->bake_folder && last->path == PATH_DEFERRED && last->max_render_targets == 5);
    assert_near(last->fps, 12.5, 0);
}

static void file_as_windows_saves_it_gives_the_same_job(void **state)
{
    (void)state;
    static const uint16_t TEXT[] =
        u"\uFEFF{ // jobs\r\n\"jobs\": [{\"scene\": \".\\\\Scene.JSON\",\r\n"
        "\"mode\": \"Baked Indirect\", \"output\": \"\u00e9 \\\\{mode}.png\",},],}";
    const char *path = scratch_path("%d/windows.json");
    require_ok(file_write(path, &(Span){TEXT, sizeof TEXT - 2}, 1, &err), err);
    require_ok(accepts(path, (Shard){0}), err);
    require(file.count == 1 && !file.jobs[0].fault);
    assert_string_equal(file.jobs[0].arguments.operands[0], scratch_path("%d/./scene.json"));
    assert_string_equal(file.jobs[0].arguments.output, scratch_path("%%d/é /baked_indirect.png"));
}

static const char *with_jobs(const char *jobs)
{
    return scratch_write_json(
        "%d/j.json", "{'defaults': {'scene': 'scene.json', 'output': 'a.png'},\n'jobs': [%s]}",
        jobs);
}

static void mistake_in_a_job_is_named_and_spoils_no_other(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"'moed': 1", "jobs[0].moed: unknown key \"moed\"; did you mean \"mode\""},
        {"'gbuffer-out': 'g'", "did you mean \"gbuffer_out\""},
        {"'allow_outside_files': true", "unknown key"},
        {"'mode': 'substractive'", "did you mean \"subtractive\""},
        {"'mode': []", "the list is empty"},
        {"'mode': [['shadowmask']]", "expected a string, found a list"},
        {"'size': [0, 4]", "is not a size"},
        {"'frames': [1, 2, 3]", "expected two numbers"},
        {"'frames': 1.5", "is not a frame"},
        {"'frames': '0-9'", "put %04d in the name"},
        {"'camera': {'fvo': 3}", "did you mean \"fov\""},
        {"'set': {'bake.smaples': 3}", "did you mean \"samples\""},
        {"'set': 'bake.samples=0'", "out of range"},
        {"'set': 3", "expected an object"},
        {"'scene': 'lost.glb'", "lost.glb does not exist"},
        {"'scene': null", "\"scene\" is missing"},
        {"'output': null", "\"output\" is missing"},
        {"'output': '{scnee}.png'", "did you mean \"scene\""},
        {"'output': '{mode}.png'", "needs the job to have the key \"mode\""},
        {"'output': '{mode.png'", "is not closed"},
        {"'report': 'times.json'", "put {shard} in the name"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char jobs[128];
        snprintf(jobs, sizeof jobs, "{%s}, {}", cases[i][0]);
        require_ok(accepts(with_jobs(jobs), (Shard){0, 2}), err);
        require(file.count == 2 && file.jobs[0].fault && !file.jobs[1].fault);
        assert_contains(file.jobs[0].fault, "j.json:2:");
        assert_contains(file.jobs[0].fault, cases[i][1]);
    }
}

static void set_of_the_command_line_wins_over_a_jobs_own(void **state)
{
    (void)state;
    scratch_write_json("%d/lit.json", "{'lights': [{'name': 'sun'}]}");
    const char *path = with_jobs("{'scene': 'lit.json', 'output': '{set}.png', 'set': ["
                                 "{'bake.samples': 8, 'bake.bounces': 1, 'lights.sun.color': "
                                 "[1, 0, 0.5]}, 'bake.bounces=2']}");
    Arguments base = arguments_default();
    job_file_free(&file);
    require_ok(overrides_add(&base.overrides, "bake.samples=4", "--set", "", &err) &&
                   job_file_read(path, &base, &file, &err),
               err);
    overrides_free(&base.overrides);
    require(file.count == 2);
    assert_string_equal(file.jobs[0].arguments.output, scratch_path("%%d/0.png"));
    for (size_t i = 0; i < file.count; i++) {
        Scene scene;
        const Arguments *job = &file.jobs[i].arguments;
        const LoadOptions options = {.overrides = job->overrides};
        require_ok(scene_load(job->operands[0], &options, &scene, &err), err);
        require(scene.bake.samples == 4 && scene.bake.bounces == i + 1);
        assert_near3(scene.lights[0].color, (i ? vec3_splat(1) : (Vec3){1, 0, 0.5f}), 0);
        scene_free(&scene);
    }
}

static void mistake_in_the_whole_is_refused(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"{'version': 2, 'new': 1}", "needs a later mixlight"},
        {"{'job': []}", "did you mean \"jobs\""},
        {"{}", "\"jobs\" is missing"},
        {"{'jobs': []}", "the list is empty"},
        {"{'jobs': [{}],\n'defaults': {'szie': 1}}", "w.json:2:14: defaults.szie: unknown key"},
        {"{'jobs': [{'fps': 1,\n'fps': 2}]}", "w.json:2:1: "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        require(!accepts(scratch_write_json("w.json", "%s", cases[i][0]), (Shard){0}));
        assert_contains(err.message, cases[i][1]);
    }
}

#define SEVEN "[1, 2, 3, 4, 5, 6, 7]"

static void jobs_that_would_write_one_file_are_refused(void **state)
{
    (void)state;
    require(symlink(".", scratch_path("%d/link")) == 0);
    const char *const cases[][2] = {
        {"{'mode': ['shadowmask', 'subtractive']}",
         "job 1 (scene.json, mode shadowmask) and job 2 (scene.json, mode subtractive) would both"},
        {"{}, {'output': 'new/.././/a.png'}", "would both write"},
        {"{}, {'output': 'link/a.png'}", "would both write"},
        {"{'output': 'f%d.png', 'frames': '9-10'}, {'output': 'f1%d.png'}", "f10.png"},
        {"{'output': ['a.png', 'b.png'], 'gbuffer_out': 'g'}", "gbuffer.json"},
        {"{'output': ['a.png', 'b.png'], 'report': 'r.json'}", "r.json"},
        {"{'report': 'j.json'}", "would replace the input"},
        {"{'report': 'model.gltf'}, {'scene': 'model.gltf', 'output': 'b.png'}",
         "replace the input"},
        {"{'output': '%d.png', 'frames': '0-999999999'}", "too many frames"},
        {"{'fps': " SEVEN ", 'supersample': " SEVEN ", 'device': " SEVEN ", 'camera': " SEVEN
         ", 'light': " SEVEN "}",
         "too many jobs"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        require(!accepts(with_jobs(cases[i][0]), (Shard){0}));
        assert_contains(err.message, cases[i][1]);
    }
    require_ok(accepts(with_jobs("{'output': '%d.png', 'frames': ['0-4', '5-9']}"), (Shard){0}),
               err);
}

static void dry_run_lists_a_shards_jobs_and_writes_nothing(void **state)
{
    (void)state;
    const char *path = copy_of_every_key();
    const size_t before = count_files(scratch_path("%d"));
    const ProcessResult run =
        require_exit(run_mixlight("batch", path, "--dry-run", "--shard", "1/3"), 0);
    /* Of frames 0 to 28 of the whole batch, this shard has 1, 4, 7 and so on. */
    assert_contains(run.out,
                    "job 1 (modes, mode distance_shadowmask): 3 frames of 64x36 from frame 1,");
    assert_contains(run.out, "job 2 (modes, mode subtractive): 4 frames of 64x36 from frame 0,");
    assert_null(strstr(run.out, "job 3 "));
    assert_contains(run.out, "job 5 ");
    assert_int_equal(count_files(scratch_path("%d")), before);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_make_every_combination_over_the_defaults),
        cmocka_unit_test(file_as_windows_saves_it_gives_the_same_job),
        cmocka_unit_test(mistake_in_a_job_is_named_and_spoils_no_other),
        cmocka_unit_test(set_of_the_command_line_wins_over_a_jobs_own),
        cmocka_unit_test(mistake_in_the_whole_is_refused),
        cmocka_unit_test(jobs_that_would_write_one_file_are_refused),
        cmocka_unit_test(dry_run_lists_a_shards_jobs_and_writes_nothing),
    };
    return cmocka_run_group_tests(tests, write_scenes, NULL);
}

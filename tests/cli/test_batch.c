/* Running job files. */
#include "scenes.h"

#include <signal.h>
#include <string.h>

static const char *job_file(const char *name, const char *jobs)
{
    quick_scene();
    return scratch_write_json(
        name, "{'defaults': {'scene': '../floor.json', 'size': '17x13'}, 'jobs': [%s]}", jobs);
}

static void broken_jobs_are_named_and_the_rest_match_render(void **state)
{
    (void)state;
    broken_scene();
    const char *path = job_file(
        "é a/jobs.json", "{'name': 'bad scene', 'scene': '../broken.json', 'output': 'a.png'},"
                         "{'name': 'bad mode', 'mode': 'x', 'output': 'b.png'},"
                         "{'frames': [7, 9], 'fps': 7.5, 'output': 'out/%d.jpg'}");
    const ProcessResult run = require_exit(run_mixlight("batch", path), 1);
    assert_contains(run.err, "broken.json:2:");
    assert_contains(run.err, "2 of 3 jobs failed: job 2 (bad mode), job 1 (bad scene)\n");
    assert_contains(run.out, "failed job 1 (bad scene)\nfailed job 2 (bad mode)\n");
    assert_contains(run.out, "done   job 3 (../floor.json): 3 rendered, 0 kept");
    require_exit(run_mixlight("render", quick_scene(), "--size", "17x13", "--frames", "7-9",
                              "--fps", "7.5", "-o", scratch_path("alone/%d.jpg")),
                 0);
    assert_true(same_folders(scratch_path("alone"), scratch_path("é a/out")));
}

static void shards_share_the_jobs_and_resume_finishes_them(void **state)
{
    (void)state;
    const char *path =
        job_file("shards/jobs.json", "{'frames': ['1', '2-4'], 'output': 'out/%d.pfm'}");
    assert_null(
        strstr(require_exit(run_mixlight("batch", path, "--shard", "1/2"), 0).out, "job 1"));
    require(file_exists(scratch_path("shards/out/2.pfm")) &&
            file_exists(scratch_path("shards/out/4.pfm")));
    const ProcessResult run = require_exit(run_mixlight("batch", path, "--resume"), 0);
    assert_contains(run.out, "frames 1): 1 rendered, 0 kept");
    assert_contains(run.out, "frames 2-4): 1 rendered, 2 kept");
    assert_int_equal(count_files(scratch_path("shards/out")), 4);
}

/* Starts a batch whose first job is endless, and waits for its first frame. */
static Process start_endless(pid_t *child)
{
    tree_remove(scratch_path("endless"));
    const char *path = job_file("endless/jobs.json",
                                "{'name': 'long', 'frames': '0-99999', 'output': 'long/%d.pfm'},"
                                "{'output': 'next.pfm'}");
    const Process process = process_start(MIXLIGHT_WORDS("batch", path), NULL, NULL);
    wait_for_file(scratch_path("endless/long/0.pfm"));
    *child = process_child(process);
    require(*child > 1);
    return process;
}

static void job_that_crashes_does_not_stop_the_next(void **state)
{
    (void)state;
    pid_t child;
    const Process process = start_endless(&child);
    kill(child, SIGKILL);
    const ProcessResult run = require_exit(process_wait(process), 3);
    assert_contains(run.err, "job 1 (long): crashed with signal 9");
    assert_contains(run.err, "1 of 2 jobs failed: job 1 (long)\n");
    assert_true(file_exists(scratch_path("endless/next.pfm")));
}

static void interrupt_ends_the_job_and_the_batch(void **state)
{
    (void)state;
    pid_t child;
    const Process process = start_endless(&child);
    kill(process.id, SIGINT);
    const ProcessResult run = process_wait(process);
    assert_int_equal(run.signal, SIGINT);
    assert_contains(run.err, "job 1 of 2 was interrupted");
    require(kill(child, 0) != 0);
    assert_false(file_exists(scratch_path("endless/next.pfm")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(broken_jobs_are_named_and_the_rest_match_render),
        cmocka_unit_test(shards_share_the_jobs_and_resume_finishes_them),
        cmocka_unit_test(job_that_crashes_does_not_stop_the_next),
        cmocka_unit_test(interrupt_ends_the_job_and_the_batch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

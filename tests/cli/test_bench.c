/* `mixlight bench`, with sound devices and with ones that crash or hang. */
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *temporary;

static int use_own_temporary_folder(void **state)
{
    (void)state;
    Error err;
    temporary = scratch_path("temporary");
    require_ok(folder_create(temporary, &err), err);
    return setenv("TMPDIR", temporary, 1);
}

static void suite_times_every_benchmark_and_leaves_no_bake(void **state)
{
    (void)state;
    const char *path = scratch_path("out/bench.json"), *csv = scratch_path("out/bench.csv");
    const ProcessResult run =
        require_exit(run_mixlight("bench", "--size", "64x36", "--report", path, "--csv", csv), 0);
    const Json *report = kept_json_file(path);
    const Json *context = member(report, "context", JSON_OBJECT);
    assert_int_equal(strlen(member(context, "scene_hash", JSON_STRING)->text), 32);
    assert_contains(member(context, "build_options", JSON_STRING)->text, "-DLANES=");
    assert_contains(run.out, member(context, "device", JSON_STRING)->text);
    assert_contains(run.out, member(context, "driver", JSON_STRING)->text);
    const Json *rows = member(report, "benchmarks", JSON_ARRAY);
    assert_int_equal(rows->count, 4 + 5 + 4 + 1);
    for (size_t i = 0; i < rows->count; i++) {
        const Json *row = json_at(rows, i), *samples = member(row, "samples", JSON_ARRAY);
        const char *name = member(row, "name", JSON_STRING)->text;
        assert_contains(run.out, name);
        assert_contains(kept_text(csv), name);
        assert_int_equal(samples->count, 9);
        const double median = member(row, "real_time", JSON_NUMBER)->number;
        int below = 0, above = 0;
        for (size_t s = 0; s < samples->count; s++) {
            below += json_at(samples, s)->number < median;
            above += json_at(samples, s)->number > median;
            assert_between(json_at(member(row, "event_samples", JSON_ARRAY), s)->number, 1e-6,
                           json_at(samples, s)->number);
        }
        require(below <= 4 && above <= 4);
        require(member(row, "buffer_bytes", JSON_NUMBER)->number > 0);
        require(member(row, "peak_memory_bytes", JSON_NUMBER)->number > 0);
        if (!strstr(name, "bake/"))
            assert_near(member(row, "items_per_second", JSON_NUMBER)->number * median / 1000,
                        64 * 36, 0.1);
    }
    assert_int_equal(count_files(temporary), 0);
    assert_contains(require_exit(run_mixlight("compare", path, path, "--threshold", "0"), 0).out,
                    "1.00x");
}

/* The process that measures a device is the child that exists together with a folder for bakes. */
static pid_t measuring_child(Process parent)
{
    pid_t child = 0;
    for (int tries = 0; !child && tries < 60000; tries++) {
        usleep(1000);
        child = count_files(temporary) ? process_child(parent) : 0;
    }
    require(child > 1);
    return child;
}

/* PoCL offers the same device twice. */
static Process start_on_two_devices(const char *timeout)
{
    setenv("OCL_ICD_VENDORS", "/etc/OpenCL/vendors/pocl.icd", 1);
    setenv("POCL_DEVICES", "pthread pthread", 1);
    const Process process = process_start(
        MIXLIGHT_WORDS("bench", "--device", "all", "--size", "8x8", "--filter", "function/mix",
                       "--repetitions", "11", "--timeout", timeout, "--json"),
        NULL, NULL);
    unsetenv("OCL_ICD_VENDORS");
    unsetenv("POCL_DEVICES");
    return process;
}

static void require_second_device_survives(int signal, const char *timeout, const char *reason)
{
    const Process process = start_on_two_devices(timeout);
    kill(measuring_child(process), signal);
    const ProcessResult run = require_exit(process_wait(process), 3);
    assert_contains(run.err, reason);
    const Json *rows = member(kept_json(run.out), "benchmarks", JSON_ARRAY);
    assert_int_equal(rows->count, 2);
    assert_contains(member(json_at(rows, 0), "error_message", JSON_STRING)->text, reason);
    assert_string_equal(member(json_at(rows, 1), "name", JSON_STRING)->text,
                        "function/mix/device:1");
    assert_int_equal(member(json_at(rows, 1), "samples", JSON_ARRAY)->count, 11);
    assert_int_equal(count_files(temporary), 0);
}

static void device_that_crashes_gets_a_row_and_the_next_one_runs(void **state)
{
    (void)state;
    require_second_device_survives(SIGKILL, "300", "crashed with signal 9");
}

static void device_that_hangs_gets_a_row_and_the_next_one_runs(void **state)
{
    (void)state;
    require_second_device_survives(SIGSTOP, "4", "timed out");
}

static void interrupt_leaves_no_child_and_no_files(void **state)
{
    (void)state;
    const Process process = start_on_two_devices("300");
    const pid_t child = measuring_child(process);
    kill(child, SIGSTOP);
    kill(process.id, SIGTERM);
    assert_int_equal(process_wait(process).signal, SIGTERM);
    require(kill(child, 0) != 0);
    assert_int_equal(count_files(temporary), 0);
}

static void bad_requests_are_refused_before_any_work(void **state)
{
    (void)state;
    assert_contains(require_exit(run_mixlight("bench", "--repetitions", "8"), 2).err, "from 9");
    assert_contains(require_exit(run_mixlight("bench", "--filter", "nothing"), 2).err, "nothing");
    assert_contains(require_exit(run_mixlight("bench", "--device", "abacus"), 3).err, "abacus");
    assert_contains(require_exit(run_mixlight("bench", "--report", temporary), 1).err,
                    "cannot write");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(suite_times_every_benchmark_and_leaves_no_bake),
        cmocka_unit_test(device_that_crashes_gets_a_row_and_the_next_one_runs),
        cmocka_unit_test(device_that_hangs_gets_a_row_and_the_next_one_runs),
        cmocka_unit_test(interrupt_leaves_no_child_and_no_files),
        cmocka_unit_test(bad_requests_are_refused_before_any_work),
    };
    return cmocka_run_group_tests(tests, use_own_temporary_folder, NULL);
}

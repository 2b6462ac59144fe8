#include "base/file.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "support/check.h"
#include "support/scratch.h"

#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>

static void assert_holds(const char *path, const char *text)
{
    Error err;
    Bytes bytes;
    require_ok(file_read(path, 100, &bytes, &err), err);
    assert_string_equal((char *)bytes.data, text);
    free(bytes.data);
}

static void parts_are_joined_and_folders_made(void **state)
{
    (void)state;
    Error err;
    const char *path = scratch_path("new/deeper/file");
    require_ok(file_write(path, (Span[]){{"ab", 2}, {"", 0}, {"c", 1}}, 3, &err), err);
    assert_holds(path, "abc");
}

static void a_failed_write_leaves_the_old_file_and_no_temporary(void **state)
{
    (void)state;
    static const char LARGE[8192];
    const char *path = scratch_write("full/file", "old");
    struct rlimit before;
    Error err;
    require(getrlimit(RLIMIT_FSIZE, &before) == 0);
    signal(SIGXFSZ, SIG_IGN);
    require(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, before.rlim_max}) == 0);
    const bool written = file_write(path, &(Span){LARGE, sizeof LARGE}, 1, &err);
    require(setrlimit(RLIMIT_FSIZE, &before) == 0);
    assert_false(written);
    assert_contains(err.message, "full/file: cannot write");
    assert_holds(path, "old");
    DIR *folder = opendir(scratch_path("full"));
    require(folder);
    int entries = 0;
    while (readdir(folder))
        entries++;
    closedir(folder);
    assert_int_equal(entries, 3); /* with . and .. */
}

static void reading_refuses_what_is_missing_too_large_or_a_folder(void **state)
{
    (void)state;
    Error err;
    Bytes bytes;
    assert_false(file_read(scratch_path("absent"), 100, &bytes, &err));
    assert_contains(err.message, "absent: cannot open");
    assert_false(file_read(scratch_write("five", "12345"), 4, &bytes, &err));
    assert_contains(err.message, "the limit is 4");
    assert_false(file_read(scratch_path("."), 100, &bytes, &err));
    assert_contains(err.message, "a folder");
}

static void paths_are_taken_from_the_naming_file(void **state)
{
    (void)state;
    static const char *const CASES[][3] = {
        {"a/b.json", "c", "a/c"}, {"b.json", "c", "c"}, {"a/b.json", "/c", "/c"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error err;
        char *path = path_beside(CASES[i][0], CASES[i][1], &err);
        assert_string_equal(path, CASES[i][2]);
        free(path);
    }
    assert_true(path_has_extension("a/B.GLB", ".glb"));
    assert_false(path_has_extension("a.glb/b", ".glb"));
}

static void growing_keeps_items_zeroes_new_ones_and_notices_overflow(void **state)
{
    (void)state;
    Error err;
    int *items = NULL;
    size_t capacity = 0;
    require_ok(RESERVE(items, capacity, 1, &err), err);
    items[0] = 5;
    require_ok(RESERVE(items, capacity, 100, &err), err);
    assert_false(RESERVE(items, capacity, SIZE_MAX / 2, &err));
    assert_int_equal(items[0], 5);
    assert_int_equal(items[99], 0);
    free(items);
}

static bool count_and_fail_late(void *context, size_t index, Error *err)
{
    ((int *)context)[index]++;
    return index < 600 || error_set(err, "job %zu", index);
}

static void each_job_runs_once_and_the_lowest_failure_is_reported(void **state)
{
    (void)state;
    Error err;
    int runs[1000] = {0};
    require_ok(parallel_for(600, count_and_fail_late, runs, &err), err);
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        assert_int_equal(runs[i], i < 600);
    assert_false(parallel_for(COUNT_OF(runs), count_and_fail_late, runs, &err));
    error_context(&err, "stage %d", 2);
    assert_string_equal(err.message, "stage 2: job 600");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_are_joined_and_folders_made),
        cmocka_unit_test(a_failed_write_leaves_the_old_file_and_no_temporary),
        cmocka_unit_test(reading_refuses_what_is_missing_too_large_or_a_folder),
        cmocka_unit_test(paths_are_taken_from_the_naming_file),
        cmocka_unit_test(growing_keeps_items_zeroes_new_ones_and_notices_overflow),
        cmocka_unit_test(each_job_runs_once_and_the_lowest_failure_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

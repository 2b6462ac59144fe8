/* One bake from several processes: split into shards, or wanted by two at once. */
#include "bake/store/archive.h"
#include "base/file_lock.h"
#include "base/memory.h"
#include "support/baked.h"
#include "support/program.h"
#include "support/test_device.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Uses every pass and layer, in several atlases. */
static const char *scene_file(void)
{
    return scratch_write_json(
        "shards.json",
        "{'lighting': {'ambient': 0.2}, 'bake': {'texels_per_unit': 5, 'samples': 128,"
        " 'bounces': 2, 'directional': true, 'probe_spacing': 2, 'max_atlas_size': 32},"
        " 'objects': [{'mesh': 'plane', 'scale': 5},"
        "  {'mesh': 'box', 'position': [0, 0.5, 0], 'scale': [2, 1, 3]}],"
        " 'lights': [{'direction': [1, -1, 0]}, {'type': 'area', 'position': [0, 3, 0]},"
        "  {'type': 'point', 'mode': 'baked', 'position': [2, 1, 2]}]}");
}

static Baked *bake_into(const char *folder, BakeOptions options)
{
    options.folder = scratch_path(folder);
    return baked_finish(baked_load(scene_file()), options);
}

static bool try_shard(const char *folder, BakeOptions options, uint32_t index, uint32_t count,
                      BakeOutcome *outcome, Error *err)
{
    options.folder = scratch_path(folder);
    return bake_shard(test_device(0), &baked_load(scene_file())->scene, &options, index, count,
                      outcome, err);
}

static BakeOutcome shard_into(const char *folder, BakeOptions options, uint32_t index,
                              uint32_t count)
{
    BakeOutcome outcome;
    Error err;
    require_ok(try_shard(folder, options, index, count, &outcome, &err), err);
    return outcome;
}

#define run_bake(folder, ...)                                                                      \
    run_mixlight("bake", scene_file(), "--device", device_info(test_device(0))->name, "--bake",    \
                 scratch_path(folder), __VA_ARGS__)

static void shards_share_the_work_evenly_and_merge_to_the_same_bytes(void **state)
{
    (void)state;
    /* With the smallest launches, their number measures the work. */
    const BakeOptions small = {.tuning.launch_rays = 1};
    const size_t alone = shard_into("one", small, 0, 1).launch_count;
    size_t least = SIZE_MAX, most = 0;
    for (uint32_t index = 3; index-- > 0;) {
        const size_t launches = shard_into("three", small, index, 3).launch_count;
        least = min_size(least, launches);
        most = max_size(most, launches);
    }
    require(most * 10 < least * 11 && most * 4 < alone * 3);
    require(shard_into("three", small, 1, 3).reused);

    const Baked *whole = bake_into("whole", (BakeOptions){0});
    const Baked *merged = bake_into("three", (BakeOptions){.merge = true});
    assert_int_equal(merged->outcome.merged_parts, 3);
    require(same_files(merged->outcome.path, whole->outcome.path));
    assert_int_equal(count_files(scratch_path("three")), 1);
    require(shard_into("three", small, 0, 2).reused);
    require(bake_into("three", (BakeOptions){.merge = true})->outcome.reused);

    /* A plain bake merges too, and passes over the stray part of another split. */
    shard_into("one", small, 999, 1000);
    merged = bake_into("one", (BakeOptions){0});
    assert_int_equal(merged->outcome.merged_parts, 1);
    require(same_files(merged->outcome.path, whole->outcome.path));
    assert_int_equal(count_files(scratch_path("one")), 1);
}

static bool stop_late(void *user, const char *task, double fraction)
{
    (void)user;
    return strcmp(task, "baking") != 0 || fraction < 0.8;
}

static void an_interrupted_shard_resumes_to_the_same_bytes(void **state)
{
    (void)state;
    BakeOutcome outcome;
    Error err;
    const Observer observer = {.progress = stop_late};
    const BakeOptions stopping = {.observer = &observer, .tuning.launch_rays = 2000};
    require(!try_shard("stopped", stopping, 1, 2, &outcome, &err) && !file_exists(outcome.path));
    assert_int_equal(err.kind, ERROR_CANCELLED);
    require(!shard_into("stopped", (BakeOptions){0}, 0, 2).resumed);
    outcome = shard_into("stopped", (BakeOptions){0}, 1, 2);
    require(outcome.resumed);
    require(same_files(outcome.path, shard_into("unbroken", (BakeOptions){0}, 1, 2).path));
}

static void a_merge_names_the_missing_and_damaged_parts(void **state)
{
    (void)state;
    assert_contains(require_exit(run_bake("gaps", "--merge"), 1).err, "no parts");
    require_exit(run_bake("gaps", "--merge", "--shard", "0/2"), 2);
    assert_contains(require_exit(run_bake("gaps", "--shard", "1/6"), 0).out, ".shard-1-of-6\n");
    require(truncate(shard_into("gaps", (BakeOptions){0}, 5, 6).path, 100) == 0);
    assert_contains(require_exit(run_bake("gaps", "--merge"), 1).err,
                    "of its 6 parts, missing: 0,2-4, damaged: 5 (it is truncated");
    for (uint32_t index = 0; index < 6; index++)
        assert_int_equal(shard_into("gaps", (BakeOptions){0}, index, 6).reused, index == 1);
    assert_contains(require_exit(run_bake("gaps", "--merge"), 0).out, "merged 6 parts");

    require(truncate(shard_into("spoilt", (BakeOptions){0}, 0, 1).path, 100) == 0);
    const Baked *baked = bake_into("spoilt", (BakeOptions){0});
    assert_contains(baked->warnings, "damaged: 0");
    require(same_files(baked->outcome.path, bake_into("gaps", (BakeOptions){0})->outcome.path));
}

static void pass_off_as_another_bakers(const char *path)
{
    const Bytes file = kept_file(path);
    const size_t header = sizeof(ArchiveLabel) + sizeof(Hash);
    ArchiveLabel label;
    memcpy(&label, file.data, sizeof label);
    label.revision--;
    Archive archive;
    Error err;
    require_ok(archive_begin(&archive, &label, &err) &&
                   archive_bytes(&archive, file.data + header, file.size - header) &&
                   archive_save(&archive, path),
               err);
    archive_free(&archive);
}

static void another_bakers_parts_and_checkpoints_are_not_used(void **state)
{
    (void)state;
    pass_off_as_another_bakers(shard_into("mixed", (BakeOptions){0}, 0, 2).path);
    BakeOutcome outcome;
    Error err;
    const Observer observer = {.progress = stop_late};
    const BakeOptions stopping = {.observer = &observer, .tuning.launch_rays = 2000};
    require(!try_shard("mixed", stopping, 1, 2, &outcome, &err));
    char checkpoint[sizeof outcome.path + 8];
    snprintf(checkpoint, sizeof checkpoint, "%s.part", outcome.path);
    pass_off_as_another_bakers(checkpoint);
    require(!shard_into("mixed", (BakeOptions){0}, 1, 2).resumed);
    assert_contains(require_exit(run_bake("mixed", "--merge"), 1).err,
                    "0 (it was made by another version of the baker)");
    require(!shard_into("mixed", (BakeOptions){0}, 0, 2).reused);
}

/* Plays the process that holds the lock. */
typedef struct {
    FileLock lock;
    const char *made, *wanted; /* it renames its bake from one path to the other; NULL to cancel */
    size_t waits;
} Holder;

static bool finish_when_awaited(void *user, const char *task, double fraction)
{
    Holder *holder = user;
    if (!strstr(task, "waiting") || fraction > 0)
        return true;
    holder->waits++;
    if (!holder->made)
        return false;
    require(rename(holder->made, holder->wanted) == 0);
    file_lock_release(&holder->lock);
    return true;
}

static void a_second_process_waits_and_uses_the_first_ones_bake(void **state)
{
    (void)state;
    Baked *baked = bake_into("shared", (BakeOptions){0});
    const BakeOutcome first = baked->outcome;
    require(rename(first.path, scratch_path("made.bake")) == 0);
    Holder holder = {.wanted = first.path};
    const Observer observer = {.progress = finish_when_awaited, .user = &holder};
    const BakeOptions options = {.folder = scratch_path("shared"), .observer = &observer};
    BakeOutcome outcome;
    Bake bake;
    Error err;
    require_ok(file_lock_take(first.path, 1, 3, "", NULL, &holder.lock, &err), err);
    shard_into("shared", options, 0, 3);
    assert_int_equal(holder.waits, 0);
    require(!try_shard("shared", options, 1, 3, &outcome, &err) && err.kind == ERROR_CANCELLED);
    require(!bake_obtain(test_device(0), &baked->scene, &options, &bake, &outcome, &err) &&
            err.kind == ERROR_CANCELLED);
    holder.made = scratch_path("made.bake");
    require(bake_into("shared", options)->outcome.reused);
    assert_int_equal(holder.waits, 3);
}

static void of_several_processes_at_once_only_one_bakes(void **state)
{
    (void)state;
    const char *const *words = MIXLIGHT_WORDS("bake", scene_file(), "--bake", scratch_path("race"));
    Process processes[3];
    for (size_t i = 0; i < COUNT_OF(processes); i++)
        processes[i] = process_start(words, NULL, NULL);
    size_t bakers = 0;
    for (size_t i = 0; i < COUNT_OF(processes); i++)
        bakers += strstr(require_exit(process_wait(processes[i]), 0).out, "baked in") != NULL;
    assert_int_equal(bakers, 1);
    assert_int_equal(count_files(scratch_path("race")), 2); /* the bake, and its reflections */
}

static void a_killed_holder_leaves_no_lock(void **state)
{
    (void)state;
    const BakeOutcome first = bake_into("killed", (BakeOptions){0})->outcome;
    require(remove(first.path) == 0);
    const pid_t child = fork();
    if (child == 0) {
        if (file_lock_take(first.path, 0, 1, "", NULL, &(FileLock){0}, &(Error){0}))
            raise(SIGKILL);
        _exit(1);
    }
    int status;
    require(child > 0 && waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    assert_int_equal(count_files(scratch_path("killed")), 1);
    const Observer impatient = {.progress = finish_when_awaited, .user = &(Holder){.waits = 0}};
    require(!bake_into("killed", (BakeOptions){.observer = &impatient})->outcome.reused);
    assert_int_equal(count_files(scratch_path("killed")), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BAKE_TEST(shards_share_the_work_evenly_and_merge_to_the_same_bytes),
        BAKE_TEST(an_interrupted_shard_resumes_to_the_same_bytes),
        BAKE_TEST(a_merge_names_the_missing_and_damaged_parts),
        BAKE_TEST(another_bakers_parts_and_checkpoints_are_not_used),
        BAKE_TEST(a_second_process_waits_and_uses_the_first_ones_bake),
        BAKE_TEST(of_several_processes_at_once_only_one_bakes),
        BAKE_TEST(a_killed_holder_leaves_no_lock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

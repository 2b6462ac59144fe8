/* Fails each call that writes under one folder, in turn, as a full disk would. The linker sends
 * mixlight's own calls here, and not the driver's. Commands run in this process, to save time. */
#include "base/memory.h"
#include "cli/command.h"
#include "cli/commands/render.h"
#include "cli/sequence/recipe.h"
#include "export/export.h"
#include "render/gbuffer/save.h"
#include "report/read.h"
#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char *scene, *disk;
static _Atomic int calls;
static int failing_call; /* from 1; 0 for none */
static bool holds_no_labels, removes_next_temporary;

static bool path_fails(const char *path)
{
    if (!disk || strncmp(path, disk, strlen(disk)) != 0 || ++calls != failing_call)
        return false;
    errno = ENOSPC;
    return true;
}

static bool file_fails(int file)
{
    char link[64], path[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return (fcntl(file, F_GETFL) & O_ACCMODE) != O_RDONLY &&
           readlink(link, path, sizeof path - 1) > 0 && path_fails(path);
}

#define WRAP(result, name, ...)                                                                    \
    result real_##name(__VA_ARGS__) __asm__("__real_" #name);                                      \
    result faulty_##name(__VA_ARGS__) __asm__("__wrap_" #name);                                    \
    result faulty_##name(__VA_ARGS__)

WRAP(int, open, const char *path, int flags, ...)
{
    if ((flags & O_CREAT) && path_fails(path))
        return -1;
    return real_open(path, flags, 0666);
}

WRAP(ssize_t, write, int file, const void *data, size_t size)
{
    return file_fails(file) ? -1 : real_write(file, data, size);
}

WRAP(int, close, int file)
{
    const bool fails = file_fails(file);
    return real_close(file) != 0 || fails ? -1 : 0;
}

WRAP(int, rename, const char *from, const char *to)
{
    if (removes_next_temporary)
        removes_next_temporary = unlink(from) != 0;
    return path_fails(to) ? -1 : real_rename(from, to);
}

WRAP(int, mkdir, const char *path, mode_t mode)
{
    return path_fails(path) ? -1 : real_mkdir(path, mode);
}

WRAP(int, fsetxattr, int file, const char *name, const void *value, size_t size, int flags)
{
    return holds_no_labels || file_fails(file) ? -1
                                               : real_fsetxattr(file, name, value, size, flags);
}

static struct {
    BakedScene baked;
    Device *device;
    Renderer *renderer;
} loaded;

static Arguments parsed(const Command *command, const char *const *words)
{
    static char *kept_words[32];
    size_t count = 0;
    for (; words[count]; count++)
        kept_words[count] = (char *)words[count];
    Error err;
    Arguments arguments;
    require_ok(command_parse(command, kept_words, count, &arguments, &err), err);
    return arguments;
}

static bool run_words(const Command *command, const char *const *words, Error *err)
{
    const Arguments arguments = parsed(command, words);
    return command->run(&arguments, err);
}

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

static int load(void **state)
{
    (void)state;
    Error err;
    const Arguments arguments = arguments_default();
    const BakedScene *baked = &loaded.baked;
    scene = scratch_write_json(
        "scene.json", "{'lighting': {'shadow_resolution': 32}, 'lights': [{'type': 'directional',"
                      " 'keys': [{'time': 0, 'intensity': 0}, {'time': 1, 'intensity': 1}]}],"
                      " 'bake': {'texels_per_unit': 2, 'samples': 4, 'probe_spacing': 8},"
                      " 'objects': [{'mesh': 'plane', 'scale': 4}]}");
    require_ok(step_load(&arguments, scene, &loaded.baked, &err) &&
                   step_open_device(&arguments, &loaded.device, &err) &&
                   step_bake(&arguments, loaded.device, &loaded.baked, &err) &&
                   renderer_create(loaded.device, &baked->scene, &baked->bake,
                                   &(RenderOptions){.width = 4, .height = 2}, &loaded.renderer,
                                   &err) &&
                   renderer_draw(loaded.renderer, 1, &(StageTimes){0}, &err),
               err);
    disk = scratch_path("disk");
    return 0;
}

static int unload(void **state)
{
    (void)state;
    renderer_free(loaded.renderer);
    device_close(loaded.device);
    baked_scene_free(&loaded.baked);
    return 0;
}

static size_t files_found;

static int require_whole(const char *path, const struct stat *facts, int type, struct FTW *place)
{
    (void)facts, (void)place;
    char name[PATH_MAX];
    snprintf(name, sizeof name, "whole%s", path + strlen(disk));
    if (!file_exists(scratch_path(name)))
        check_fail(__FILE__, __LINE__, "call %d left %s behind", failing_call, path);
    if (type != FTW_F)
        return 0;
    files_found++;
    if (strcmp(path_file_name(path), "times.json") != 0) {
        require(same_files(path, scratch_path(name)));
        return 0;
    }
    Error err;
    ReportFile report;
    require_ok(report_read(path, &report, &err), err);
    report_file_free(&report);
    return 0;
}

static size_t count_whole_files(void)
{
    files_found = 0;
    nftw(disk, require_whole, 4, FTW_PHYS);
    return files_found;
}

/* `last_file` may be there only if all the others are. Some faults need not fail the task. */
static void fail_each_write(bool (*task)(Error *err), const char *last_file)
{
    Error err;
    const char *whole = scratch_path("whole"), *last = scratch_path(last_file);
    tree_remove(whole);
    tree_remove(disk);
    calls = failing_call = 0;
    require_ok(task(&err), err);
    const int call_count = calls;
    require_exit(run_program("cp", "-r", disk, whole), 0);
    const size_t file_count = count_whole_files();
    size_t failures = 0;
    for (failing_call = 1; failing_call <= call_count; failing_call++) {
        tree_remove(disk);
        calls = 0;
        const bool ok = task(&err);
        require(calls >= failing_call);
        assert_int_equal(count_whole_files() == file_count, ok);
        assert_int_equal(file_exists(last), ok);
        if (ok)
            continue;
        failures++;
        assert_int_equal(err.kind, ERROR_INPUT);
        assert_contains(err.message, disk);
        assert_contains(err.message, strerror(ENOSPC));
    }
    failing_call = 0;
    require(failures >= 4 * file_count); /* open, write, close and rename */
}

static Arguments two_frames(const char *last_word)
{
    return parsed(&RENDER_COMMAND, WORDS(scene, "--size", "4x2", "--frames", "8-9", "-q", "-o",
                                         scratch_path("disk/%d.hdr"), "--report",
                                         scratch_path("disk/times.json"), last_word));
}

static bool render(Error *err)
{
    const Arguments arguments = two_frames(NULL);
    return RENDER_COMMAND.run(&arguments, err);
}

static void render_survives_each_fault(void **state)
{
    (void)state;
    fail_each_write(render, "disk/times.json");
}

static bool bake(Error *err)
{
    return run_words(&BAKE_COMMAND, WORDS(scene, "-q", "--bake", disk), err);
}

static void bake_survives_each_fault(void **state)
{
    (void)state;
    char name[64], key[HASH_TEXT_SIZE];
    hash_format(loaded.baked.bake.reflections.key, key);
    snprintf(name, sizeof name, "disk/%s.reflections", key);
    fail_each_write(bake, name);
}

static bool export(Error *err)
{
    return export_bake(disk, &loaded.baked.scene, &loaded.baked.bake, NULL, err);
}

static bool save_gbuffer(Error *err) { return gbuffer_save(loaded.renderer, disk, err); }

static void export_and_gbuffer_survive_each_fault(void **state)
{
    (void)state;
    fail_each_write(export, "disk/scene.json");
    fail_each_write(save_gbuffer, "disk/gbuffer.json");
}

static bool merge_and_compare(Error *err)
{
    const char *report = "tests/report/version1/render.json";
    return run_words(&MERGE_COMMAND, WORDS(report, "-o", scratch_path("disk/times.json")), err) &&
           run_words(&COMPARE_COMMAND,
                     WORDS(report, "-q", "-o", scratch_path("disk/a.html"), "--csv",
                           scratch_path("disk/a.csv")),
                     err);
}

static void reports_survive_each_fault(void **state)
{
    (void)state;
    fail_each_write(merge_and_compare, "disk/a.csv");
}

static void resume_works_where_files_hold_no_labels(void **state)
{
    (void)state;
    Error err;
    FrameTally tally;
    tree_remove(disk);
    holds_no_labels = true;
    require_ok(render(&err), err);
    require(!file_label(scratch_path("disk/8.hdr")).is_attached);
    require(rename(scratch_path("disk/8.hdr"), scratch_path("disk/moved")) == 0);
    require(link(scratch_path("disk/9.hdr"), scratch_path("disk/8.hdr")) == 0);
    const Arguments arguments = two_frames("--resume");
    require_ok(render_run(&arguments, &tally, &err), err);
    holds_no_labels = false;
    require(tally.rendered == 1 && tally.kept == 1);
    assert_true(same_files(scratch_path("disk/8.hdr"), scratch_path("disk/moved")));
}

static void temporary_that_another_host_removes_is_written_again(void **state)
{
    (void)state;
    removes_next_temporary = true;
    assert_string_equal(kept_text(scratch_write("swept", "whole")), "whole");
    assert_false(removes_next_temporary);
}

static Hash recipe_on(const Device *device)
{
    Hash recipe = {0};
    const Arguments arguments = two_frames(NULL);
    recipe_complete(&arguments, device, &loaded.baked, &recipe);
    return recipe;
}

static void recipe_tells_devices_and_bakes_of_one_key_apart(void **state)
{
    (void)state;
    Error err;
    Device *other;
    const Hash recipe = recipe_on(loaded.device);
    const DeviceOptions options = {.lanes = device_info(loaded.device)->lanes == 1 ? 2 : 1};
    require_ok(device_open(&options, &other, &err), err);
    assert_false(hash_equal(recipe, recipe_on(other)));
    device_close(other);
    assert_true(hash_equal(recipe, recipe_on(loaded.device)));
    loaded.baked.bake.lightmaps[0].color[0] ^= 1;
    assert_false(hash_equal(recipe, recipe_on(loaded.device)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(render_survives_each_fault),
        cmocka_unit_test(bake_survives_each_fault),
        cmocka_unit_test(export_and_gbuffer_survive_each_fault),
        cmocka_unit_test(reports_survive_each_fault),
        cmocka_unit_test(resume_works_where_files_hold_no_labels),
        cmocka_unit_test(temporary_that_another_host_removes_is_written_again),
        cmocka_unit_test(recipe_tells_devices_and_bakes_of_one_key_apart),
    };
    return cmocka_run_group_tests(tests, load, unload);
}

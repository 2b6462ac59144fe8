/* Shards and --resume. Whatever way frames come about, they must be those of one unbroken run. */
#include "base/memory.h"
#include "base/temp_file.h"
#include "formats/image_read.h"
#include "formats/image_write.h"
#include "scenes.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

/* The camera and a shadow caster move, so a frame that depended on the one before would show it. */
#define FILM(folder, ...)                                                                          \
    "render", "tests/cluster/scene.json", "--size", "48x27", "-o", scratch_path(folder "/%d.png"), \
        __VA_ARGS__

static int render_unbroken(void **state)
{
    (void)state;
    require_exit(run_mixlight(FILM("unbroken", "--frames", "2-9")), 0);
    require(!same_files(scratch_path("unbroken/2.png"), scratch_path("unbroken/3.png")));
    return 0;
}

static void require_tally(ProcessResult run, int rendered, int kept)
{
    char line[64];
    snprintf(line, sizeof line, "frames: %d rendered, %d kept\n", rendered, kept);
    assert_contains(require_exit(run, 0).out, line);
}

static ino_t inode_of(const char *path)
{
    struct stat status;
    require(stat(path, &status) == 0);
    return status.st_ino;
}

/* In place, so that the file keeps its size, its times aside, and its attributes. */
static void flip_last_byte(const char *path)
{
    const Bytes file = kept_file(path);
    FILE *stream = fopen(path, "r+");
    require(stream && fseek(stream, -1, SEEK_END) == 0);
    fputc(file.data[file.size - 1] ^ 1, stream);
    fclose(stream);
}

static void shards_at_once_give_the_same_frames_and_one_report(void **state)
{
    (void)state;
    const char *const shards[] = {"0/3", "1/3", "2/3"};
    const char *const reports[] = {scratch_path("0.json"), scratch_path("1.json"),
                                   scratch_path("2.json")};
    const char *merged = scratch_path("merged.json");
    Process processes[3];
    for (size_t i = 0; i < 3; i++)
        processes[i] = process_start(MIXLIGHT_WORDS(FILM("shared", "--frames", "2-9", "--shard",
                                                         shards[i], "--report", reports[i])),
                                     NULL, NULL);
    for (size_t i = 0; i < 3; i++)
        require_tally(process_wait(processes[i]), i < 2 ? 3 : 2, 0);
    assert_true(same_folders(scratch_path("unbroken"), scratch_path("shared")));

    const ino_t report = inode_of(reports[1]);
    require_tally(run_mixlight(FILM("shared", "--frames", "2-9", "--shard", "1/3", "--resume",
                                    "--report", reports[1])),
                  0, 3);
    assert_int_equal(inode_of(reports[1]), report);
    require_exit(run_mixlight("merge", reports[0], reports[1], reports[2], "-o", merged), 0);
    const Json *context = report_context(merged);
    assert_near(member(context, "frames_rendered", JSON_NUMBER)->number, 8, 0);
    assert_contains(require_exit(run_mixlight("compare", reports[0], merged), 0).out, "frame");
}

static void shard_without_frames_writes_none(void **state)
{
    (void)state;
    require_tally(run_mixlight(FILM("none", "--frames", "2-3", "--shard", "2/3")), 0, 0);
    assert_int_equal(count_files(scratch_path("none")), 0);
}

static void resume_finishes_a_killed_run_and_clears_up_after_it(void **state)
{
    (void)state;
    const Process process =
        process_start(MIXLIGHT_WORDS(FILM("killed", "--frames", "0-999999")), NULL, NULL);
    const char *third = scratch_path("killed/2.png");
    wait_for_file(third);
    kill(process.id, SIGKILL);
    assert_int_equal(process_wait(process).signal, SIGKILL);
    int done = 0;
    for (char name[32];
         snprintf(name, sizeof name, "killed/%d.png", done), file_exists(scratch_path(name));)
        done++;
    require(done >= 3);

    Error err;
    TempFile in_use;
    char frames[32];
    const ino_t before = inode_of(third);
    snprintf(frames, sizeof frames, "0-%d", done + 1);
    scratch_write("killed/.mixlight-1-0.part", "half a frame");
    require_ok(temp_file_create(third, &in_use, &err), err);
    require_tally(run_mixlight(FILM("killed", "--frames", frames, "--resume")), 2, done);
    assert_int_equal(inode_of(third), before);
    assert_true(file_exists(in_use.path));
    temp_file_discard(&in_use);
    require_exit(run_mixlight(FILM("whole", "--frames", frames)), 0);
    assert_true(same_folders(scratch_path("whole"), scratch_path("killed")));
}

static void resume_replaces_damaged_misplaced_and_foreign_frames(void **state)
{
    (void)state;
    require_tally(run_mixlight(FILM("damaged", "--frames", "2-9", "--resume")), 8, 0);
    require(truncate(scratch_path("damaged/2.png"), 100) == 0);
    flip_last_byte(scratch_path("damaged/4.png"));
    require(rename(scratch_path("damaged/5.png"), scratch_path("damaged/6.png")) == 0);
    scratch_write("damaged/9.png", "");
    require_tally(run_mixlight(FILM("damaged", "--frames", "2-9", "--resume")), 5, 3);
    assert_true(same_folders(scratch_path("unbroken"), scratch_path("damaged")));
}

static void every_8_bit_format_shows_the_same_frames_and_resumes(void **state)
{
    (void)state;
    static const char *const FORMATS[][2] = {{"kinds/%d.tga", "kinds/3.tga"},
                                             {"kinds/%d.bmp", "kinds/3.bmp"},
                                             {"kinds/%d.jpg", "kinds/3.jpg"}};
    Error err;
    Image png, other;
    require_ok(image_read(scratch_path("unbroken/3.png"), &png, &err), err);
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        const char *path = scratch_path(FORMATS[i][1]);
        for (int kept = 0; kept <= 1; kept++) {
            require_tally(run_mixlight("render", "tests/cluster/scene.json", "--size", "48x27",
                                       "-o", scratch_path(FORMATS[i][0]), "--frames", "2-3",
                                       "--resume"),
                          2 - kept, kept);
            if (!kept)
                flip_last_byte(path);
        }
        require_ok(image_read(path, &other, &err), err);
        require(other.width == 48 && other.height == 27);
        double difference = 0;
        for (size_t at = 0; at < 48 * 27 * 4; at++)
            difference += abs(other.rgba[at] - png.rgba[at]) / (48.0 * 27 * 3);
        assert_between(difference, 0, strstr(path, ".jpg") ? 0.01 * 255 : 0);
        free(other.rgba);
    }
    free(png.rgba);
}

static void resume_saves_a_damaged_gbuffer_again(void **state)
{
    (void)state;
    const char *buffers = scratch_path("g/%d"), *depth = scratch_path("g/3/depth.exr");
    require_exit(run_mixlight(FILM("g", "--frames", "2-3", "--gbuffer-out", buffers)), 0);
    const Bytes whole = kept_file(depth);
    flip_last_byte(depth);
    scratch_write("g/3/.mixlight-1-0.part/depth.exr", "half an image");
    require_tally(run_mixlight(FILM("g", "--frames", "2-3", "--gbuffer-out", buffers, "--resume")),
                  1, 1);
    assert_memory_equal(kept_file(depth).data, whole.data, whole.size);
    assert_int_equal(count_files(scratch_path("g/3")), count_files(scratch_path("g/2")));
}

static void write_texture(const char *name, uint8_t red)
{
    Error err;
    require_ok(image_write_png(scratch_path(name), &(Image){1, 1, (uint8_t[]){red, 0, 0, 255}},
                               false, &err),
               err);
}

#define resume_moved(program, ...)                                                                 \
    run_program(program, "render", scratch_path("100% d'été/s.json"), "--size", "17x13", "-o",     \
                scratch_path("100% d'été/f.pfm"), "--frames", "1", "--resume", __VA_ARGS__)

/* Each run differs from the one before in one thing. The model is dynamic, so no bake notices. */
static void resume_keeps_no_frame_of_other_settings(void **state)
{
    (void)state;
    static const char SCENE[] = "{'lighting': {'ambient': 1}, 'camera': {'fov': %d},"
                                " 'objects': [{'mesh': 'm.obj', 'static': false}]}";
    const char *program = mixlight_program(), *rebuilt = scratch_path("rebuilt");
    write_texture("first/t.png", 100);
    scratch_write("first/m.mtl", "newmtl m\nmap_Kd t.png\n");
    scratch_write("first/m.obj", "mtllib m.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n"
                                 "f 1/1 2/1 3/1\n");
    require_exit(run_mixlight("render", scratch_write_json("first/s.json", SCENE, 40), "--size",
                              "17x13", "--frames", "1", "-o", scratch_path("first/f.pfm")),
                 0);
    require(rename(scratch_path("first"), scratch_path("100% d'été")) == 0);
    require_tally(resume_moved(program, "--mode", "shadowmask"), 0, 1);
    write_texture("100% d'été/t.png", 101);
    require_tally(resume_moved(program, "--fps", "30"), 1, 0);
    scratch_write_json("100% d'été/s.json", SCENE, 41);
    require_tally(resume_moved(program, "--fps", "30"), 1, 0);
    require_tally(resume_moved(program, "--fps", "24"), 1, 0);
    require_tally(resume_moved(program, "--fps", "24", "--set", "camera.fov=42"), 1, 0);
    require_tally(resume_moved(program, "--fps", "24", "--set", "camera.fov=42"), 0, 1);
    require_tally(resume_moved(program, "--fps", "24", "--set", "camera.fov=43"), 1, 0);
    require_tally(resume_moved(program, "--fps", "24", "--supersample", "2"), 1, 0);

    Error err;
    const Bytes bytes = kept_file(program);
    require_ok(file_write(rebuilt, &(Span){bytes.data, bytes.size + 1}, 1, &err), err);
    require(chmod(rebuilt, 0700) == 0);
    require_tally(resume_moved(rebuilt, "--fps", "24", "--supersample", "2"), 1, 0);
}

static void write_error_stops_the_run_and_spares_the_old_frame(void **state)
{
    (void)state;
    const char *scene = quick_scene(), *old = scratch_write("full/0.pfm", "old");
    struct rlimit before;
    require_exit(run_mixlight("bake", scene), 0);
    require(getrlimit(RLIMIT_FSIZE, &before) == 0);
    /* A frame has 4.3 MB. The driver's own files are smaller. */
    require(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4000000, before.rlim_max}) == 0);
    const Process process =
        process_start(MIXLIGHT_WORDS("render", scene, "--size", "600x600", "--frames", "0-999999",
                                     "-o", scratch_path("full/%d.pfm")),
                      NULL, NULL);
    require(setrlimit(RLIMIT_FSIZE, &before) == 0);
    assert_contains(require_exit(process_wait(process), 1).err,
                    "full/0.pfm: cannot write: File too large");
    assert_string_equal(kept_text(old), "old");
    assert_int_equal(count_files(scratch_path("full")), 1);
}

/* The floor's emission doubles in a second. Metering brings time 0 to 0.2, so that second frame has
 * 0.4, which are the sRGB bytes 124 and 170. */
static void automatic_exposure_is_that_of_time_0_wherever_a_run_starts(void **state)
{
    (void)state;
    const char *scene = scratch_write_json(
        "dawn.json", "{'camera': {'position': [0, 3, 0], 'target': [0, 0, 0], 'exposure': 'auto', "
                     "'tone_map': 'none'}, 'materials': {'glow': {'albedo': 0, 'keys': "
                     "[{'time': 0, 'emission': 3}, {'time': 1, 'emission': 6}]}},"
                     " 'bake': {'texels_per_unit': 1, 'samples': 4, 'probes': [[0, 1, 0]]},"
                     " 'objects': [{'mesh': 'plane', 'scale': 8, 'material': 'glow'}]}");
    const char *const runs[][2] = {{"0-1", "dawn/%d.png"}, {"1", "late/%d.png"}};
    for (int i = 0; i < 2; i++) {
        const ProcessResult run =
            run_mixlight("render", scene, "--size", "8x8", "--fps", "1", "--frames", runs[i][0],
                         "-o", scratch_path(runs[i][1]));
        require(!strstr(require_exit(run, 0).err, "nothing gives light"));
    }
    require(same_files(scratch_path("dawn/1.png"), scratch_path("late/1.png")));
    for (int frame = 0; frame < 2; frame++) {
        Error err;
        Image image;
        require_ok(image_read(scratch_path(frame ? "dawn/1.png" : "dawn/0.png"), &image, &err),
                   err);
        assert_near(image.rgba[0], frame ? 170 : 124, 1);
        free(image.rgba);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shards_at_once_give_the_same_frames_and_one_report),
        cmocka_unit_test(shard_without_frames_writes_none),
        cmocka_unit_test(resume_finishes_a_killed_run_and_clears_up_after_it),
        cmocka_unit_test(resume_replaces_damaged_misplaced_and_foreign_frames),
        cmocka_unit_test(every_8_bit_format_shows_the_same_frames_and_resumes),
        cmocka_unit_test(resume_saves_a_damaged_gbuffer_again),
        cmocka_unit_test(resume_keeps_no_frame_of_other_settings),
        cmocka_unit_test(automatic_exposure_is_that_of_time_0_wherever_a_run_starts),
        cmocka_unit_test(write_error_stops_the_run_and_spares_the_old_frame),
    };
    return cmocka_run_group_tests(tests, render_unbroken, NULL);
}

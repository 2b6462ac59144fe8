/* Long runs: what they show, and how they stop. Each waits for output, never for a fixed time. */
#include "scenes.h"

#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { POLL_MICROSECONDS = 20000, MOST_POLLS = 15000 };

static Process start_endless_render(const char *pattern, const char *terminal)
{
    return process_start(MIXLIGHT_WORDS("render", quick_scene(), "--size", "17x13", "--frames",
                                        "0-9999999", "-o", pattern),
                         NULL, terminal);
}

/* Appends what `file` yields to `text` until that holds `wanted`, then sends the signal. */
static ProcessResult stop_once_seen(Process process, int file, const char *wanted, int signal,
                                    char *text, size_t size)
{
    size_t used = 0;
    for (int polls = 0; polls < MOST_POLLS && used + 1 < size && !strstr(text, wanted); polls++) {
        const ssize_t count = read(file, text + used, size - 1 - used);
        used += count > 0 ? (size_t)count : 0;
        if (strstr(text, "error:"))
            break;
        usleep(POLL_MICROSECONDS);
    }
    kill(process.id, signal);
    const ProcessResult run = process_wait(process);
    close(file);
    assert_contains(text, wanted);
    assert_int_equal(run.signal, signal);
    return run;
}

static ProcessResult stop_once_logged(Process process, const char *wanted, int signal)
{
    char text[4096] = "";
    return stop_once_seen(process, open(process.err_path, O_RDONLY), wanted, signal, text,
                          sizeof text);
}

static void log_gets_plain_lines_and_sigterm_leaves_whole_frames(void **state)
{
    (void)state;
    const Process process = start_endless_render(scratch_path("log/%d.pfm"), NULL);
    const ProcessResult run = stop_once_logged(process, "rendering: 0%, ", SIGTERM);
    assert_contains(run.err, " left\n");
    assert_contains(run.err, "rendering was interrupted");
    assert_null(strpbrk(run.err, "\r\033"));
    glob_t frames;
    require(glob(scratch_path("log/*.pfm"), 0, NULL, &frames) == 0);
    assert_int_equal(count_files(scratch_path("log")), frames.gl_pathc);
    for (size_t i = 1; i < frames.gl_pathc; i++)
        assert_int_equal(kept_file(frames.gl_pathv[i]).size, kept_file(frames.gl_pathv[0]).size);
    globfree(&frames);
}

static void terminal_gets_one_line_that_is_written_over(void **state)
{
    (void)state;
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    require(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    setenv("TERM", "xterm", 1);
    const Process process =
        start_endless_render(scratch_path("terminal/%d.pfm"), ptsname(terminal));
    char text[1 << 16] = "";
    stop_once_seen(process, terminal, " left\033[K\rrendering: ", SIGINT, text, sizeof text);
    assert_null(strchr(text, '\n'));
}

static void interrupted_bake_writes_no_frame(void **state)
{
    (void)state;
    const char *scene = scratch_write_json(
        "slow.json",
        "{'bake': {'texels_per_unit': 256, 'samples': 16384}, 'lighting': {'ambient': [1, 1, 1]},"
        " 'objects': [{'mesh': 'box'}, {'mesh': 'plane', 'scale': [3, 1, 3]}]}");
    const char *frame = scratch_write("frame.png", "old");
    const Process process = process_start(
        MIXLIGHT_WORDS("render", scene, "-o", frame, "--bake", scratch_path("bakes")), NULL, NULL);
    assert_contains(stop_once_logged(process, "baking", SIGINT).err, "baking was interrupted");
    assert_string_equal(kept_text(frame), "old");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(log_gets_plain_lines_and_sigterm_leaves_whole_frames),
        cmocka_unit_test(terminal_gets_one_line_that_is_written_over),
        cmocka_unit_test(interrupted_bake_writes_no_frame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

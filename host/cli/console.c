#include "cli/console.h"

#include "base/clock.h"
#include "report/cells.h"

#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* Seconds between updates. In a log each is a new line, so the interval doubles up to a minute. */
static const double TERMINAL_INTERVAL = 0.1, LOG_FIRST_INTERVAL = 2, LOG_LONGEST_INTERVAL = 60;

/* Guarded by the lock of stderr, since tasks may report from several threads. */
static struct {
    char task[128];
    double start_time, start_fraction, fraction;
    double next_time, interval;
    bool is_on_screen;
} progress;

static bool is_quiet;
static const Observer *forward_to;
static atomic_int caught_signal;
static atomic_llong caught_at_ms;

void console_set_quiet(bool quiet) { is_quiet = quiet; }

void console_forward_progress(const Observer *observer) { forward_to = observer; }

static bool is_terminal(void)
{
    const char *type = getenv("TERM");
    return isatty(STDERR_FILENO) && !(type && strcmp(type, "dumb") == 0);
}

static void end_by_signal(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

/* timeout(1) and schedulers send one signal twice in quick succession, which must count once. */
static void on_interrupt(int number)
{
    const long long now_ms = (long long)(clock_seconds() * 1000);
    if (!caught_signal) {
        caught_at_ms = now_ms;
        caught_signal = number;
    } else if (now_ms - caught_at_ms >= 1000) {
        end_by_signal(number);
    }
}

void console_catch_interrupts(void)
{
    const struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void console_end_if_interrupted(void)
{
    if (caught_signal)
        end_by_signal(caught_signal);
}

void console_clear_progress(void)
{
    if (progress.is_on_screen || (forward_to && !is_quiet && is_terminal()))
        fputs("\r\033[K", stderr);
    fflush(stderr);
    progress.is_on_screen = false;
}

static void print_message(const char *prefix, const char *message)
{
    fflush(stdout);
    flockfile(stderr);
    console_clear_progress();
    fputs(prefix, stderr);
    write_plain_text(stderr, message);
    fputc('\n', stderr);
    funlockfile(stderr);
}

void console_note(const char *format, ...)
{
    char message[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    if (!is_quiet)
        print_message("", message);
}

bool console_before_compiling(Error *err)
{
    static bool has_said;
    if (!has_said)
        console_note("building kernels for this device, which later runs will reuse...");
    has_said = true;
    return !caught_signal ||
           error_set_kind(err, ERROR_CANCELLED, "building kernels was interrupted");
}

void console_error(const Error *err)
{
    print_message(err->kind == ERROR_CANCELLED ? "mixlight: " : "mixlight: error: ", err->message);
}

static void on_warning(void *user, const char *message)
{
    (void)user;
    print_message("mixlight: warning: ", message);
}

static void describe_time_left(double now, char *text, size_t size)
{
    const double done = progress.fraction - progress.start_fraction;
    const double left = ceil((now - progress.start_time) * (1 - progress.fraction) / done);
    if (!(done > 0 && left < 1e7))
        text[0] = '\0';
    else if (left < 90)
        snprintf(text, size, ", %.0f s left", left);
    else if (left < 3600)
        snprintf(text, size, ", %d min %02d s left", (int)left / 60, (int)left % 60);
    else
        snprintf(text, size, ", %d h %02d min left", (int)left / 3600, (int)left / 60 % 60);
}

static void print_progress(double now)
{
    char left[48], line[256];
    describe_time_left(now, left, sizeof left);
    if (progress.fraction > 0)
        snprintf(line, sizeof line, "%s: %d%%%s", progress.task, (int)(progress.fraction * 100),
                 left);
    else
        snprintf(line, sizeof line, "%s...", progress.task);
    if (!is_terminal()) {
        print_message("", line);
        progress.interval = fmin(progress.interval * 2, LOG_LONGEST_INTERVAL);
        return;
    }
    /* A line that wrapped could not be written over. */
    struct winsize window;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 &&
        window.ws_col <= sizeof line)
        line[window.ws_col - 1] = '\0';
    fputc('\r', stderr);
    write_plain_text(stderr, line);
    fputs("\033[K", stderr);
    fflush(stderr);
    progress.is_on_screen = true;
}

static void start_task(const char *task, double fraction, double now)
{
    snprintf(progress.task, sizeof progress.task, "%s", task);
    progress.start_time = now;
    progress.start_fraction = fraction;
    progress.interval = is_terminal() ? TERMINAL_INTERVAL : LOG_FIRST_INTERVAL;
    progress.next_time = is_terminal() ? now : now + progress.interval;
}

static bool on_progress(void *user, const char *task, double fraction)
{
    (void)user;
    const double now = clock_seconds();
    flockfile(stderr);
    if (strncmp(task, progress.task, sizeof progress.task - 1) != 0 || fraction < progress.fraction)
        start_task(task, fraction, now);
    progress.fraction = fraction;
    if (forward_to) {
        forward_to->progress(forward_to->user, task, fraction);
    } else if (fraction >= 1) {
        console_clear_progress();
    } else if (!is_quiet && now >= progress.next_time) {
        print_progress(now);
        progress.next_time = now + progress.interval;
    }
    funlockfile(stderr);
    return !caught_signal;
}

const Observer *console_observer(void)
{
    static const Observer OBSERVER = {.warn = on_warning, .progress = on_progress};
    return &OBSERVER;
}

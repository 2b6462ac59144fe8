#include "bench/suite.h"

#include "base/clock.h"
#include "bench/scene.h"
#include "bench/session.h"
#include "device/buffer.h"
#include "report/report.h"

#include <malloc.h>
#include <stdio.h>

/* Long enough for clock speeds to rise, and for a slow event clock to show. */
static const double WARM_UP_SECONDS = 0.05;
/* Frames alternate between two moments, and each may need buffers to grow. */
enum { WARM_UP_RUNS = 2 };

bool session_repeat(const Session *session, Repetitions *repetitions)
{
    const uint32_t wanted = session->settings->repetitions;
    if (repetitions->runs == 1)
        repetitions->warm_at = clock_seconds() + WARM_UP_SECONDS;
    repetitions->samples += repetitions->is_timed;
    repetitions->is_timed =
        repetitions->runs++ >= WARM_UP_RUNS && clock_seconds() >= repetitions->warm_at;
    observer_progress(session->observer, repetitions->name, (double)repetitions->samples / wanted,
                      &(Error){0});
    device_take_event_time(session->device);
    return repetitions->samples < wanted;
}

bool session_note_check(Session *session, bool is_right)
{
    session->found_wrong_result = !is_right;
    return is_right;
}

static void reset_memory_peaks(void)
{
    buffer_take_peak_bytes();
    malloc_trim(0);
    FILE *control = fopen("/proc/self/clear_refs", "we");
    if (control) {
        fputs("5", control); /* Linux's code for the peak of resident memory */
        fclose(control);
    }
}

static void run_case(Session *session, size_t index)
{
    const CaseKind kind = BENCH_CASES[index].kind;
    Error err;
    observer_progress(session->observer, BENCH_CASES[index].name, 0, &err);
    reset_memory_peaks();
    session->found_wrong_result = false;
    const bool ok = kind == CASE_FUNCTION ? measure_function(session, index, &err)
                    : kind == CASE_BAKE   ? measure_bake(session, index, &err)
                                          : measure_frames(session, index, &err);
    const size_t buffer_bytes = buffer_take_peak_bytes();
    for (size_t i = 0; i < BENCH_CASE_COUNT; i++) {
        BenchRow *row = &session->results->rows[i];
        if (i != index && !(kind == CASE_STAGE && BENCH_CASES[i].kind == CASE_STAGE))
            continue;
        if (!ok) {
            bench_row_fail(row, session->found_wrong_result ? ROW_WRONG : ROW_FAILED, err.message);
            continue;
        }
        row->buffer_bytes = buffer_bytes;
        row->resident_bytes = (uint64_t)report_peak_memory_bytes();
        row->state = ROW_DONE;
    }
    session->results->kernel_build_seconds = device_build_seconds(session->device);
}

void bench_run(const DeviceOptions *device, const BenchSettings *settings, const Observer *observer,
               BenchResults *results)
{
    Session session = {.settings = settings, .observer = observer, .results = results};
    DeviceOptions options = *device;
    options.times_events = true;
    Error err;
    const bool is_ready = device_open(&options, &session.device, &err) &&
                          bench_scene_create(settings->height, &session.scene, &err) &&
                          bake_expect(&session.scene, &session.expected_bake, &err);
    if (is_ready)
        results->device = *device_info(session.device);
    for (size_t i = 0; i < BENCH_CASE_COUNT; i++) {
        if (!bench_selects(settings, i) || results->rows[i].state != ROW_PENDING)
            continue;
        if (is_ready)
            run_case(&session, i);
        else
            bench_row_fail(&results->rows[i], ROW_FAILED, err.message);
    }
    expected_bake_free(&session.expected_bake);
    scene_free(&session.scene);
    device_close(session.device);
}

/* Times bakes and frames of the built-in scene. Each one is checked before its time counts. */
#include "base/clock.h"
#include "bench/checks/frame_check.h"
#include "bench/scene.h"
#include "bench/session.h"
#include "render/renderer.h"

#include <stdlib.h>

typedef struct {
    Bake bake;
    Renderer *renderer;
    Image image;
    ExpectedFrame expected[2];
} FrameJob;

static bool obtain_checked_bake(Session *session, bool force, Bake *bake, BakeOutcome *outcome,
                                Error *err)
{
    const BakeOptions options = {.folder = session->settings->bake_folder, .force = force};
    return bake_obtain(session->device, &session->scene, &options, bake, outcome, err) &&
           session_note_check(session, bake_check(&session->expected_bake, bake, err));
}

static double covered_texels(const Unwrap *unwrap)
{
    double texels = 0;
    for (size_t i = 0; i < unwrap->atlas_count; i++)
        texels += (double)unwrap->atlases[i].width * unwrap->atlases[i].height;
    return round(texels * unwrap->stats.coverage);
}

bool measure_bake(Session *session, size_t index, Error *err)
{
    session->scene.lighting.mode = (MixedMode)BENCH_CASES[index].variant;
    BenchRow *row = &session->results->rows[index];
    Repetitions repetitions = {.name = BENCH_CASES[index].name};
    bool ok = true;
    while (ok && session_repeat(session, &repetitions)) {
        Bake bake;
        BakeOutcome outcome;
        ok = obtain_checked_bake(session, true, &bake, &outcome, err);
        if (ok && repetitions.is_timed) {
            bench_row_add(row, outcome.bake_seconds, device_take_event_time(session->device));
            row->items = covered_texels(&bake.unwrap);
        }
        bake_free(&bake);
    }
    return ok;
}

static bool prepare(Session *session, int moment, FrameJob *job, Error *err)
{
    const uint32_t width = session->settings->width, height = session->settings->height;
    const RenderOptions options = {.width = width, .height = height};
    const Scene *scene = &session->scene;
    BakeOutcome outcome;
    return obtain_checked_bake(session, false, &job->bake, &outcome, err) &&
           frame_expect(scene, &job->bake, moment, width, height, &job->expected[0], err) &&
           frame_expect(scene, &job->bake, moment + 1, width, height, &job->expected[1], err) &&
           renderer_create(session->device, scene, &job->bake, &options, &job->renderer, err);
}

static void add_stages(BenchResults *results, const StageTimes *stages, double output_seconds,
                       EventTime output_events)
{
    for (size_t i = 0; i < BENCH_CASE_COUNT; i++) {
        const int stage = BENCH_CASES[i].variant;
        if (BENCH_CASES[i].kind != CASE_STAGE)
            continue;
        if (stage == STAGE_COUNT)
            bench_row_add(&results->rows[i], output_seconds, output_events);
        else
            bench_row_add(&results->rows[i], stages->seconds[stage], stages->events[stage]);
    }
}

static bool draw(Session *session, size_t index, FrameJob *job, int moment, bool is_timed,
                 Error *err)
{
    StageTimes stages;
    const double start = clock_seconds();
    if (!renderer_draw(job->renderer, moment, &stages, err))
        return false;
    const double drawn = clock_seconds();
    if (!renderer_read_display(job->renderer, &job->image, err))
        return false;
    const double read = clock_seconds();
    EventTime events = device_take_event_time(session->device);
    if (is_timed && BENCH_CASES[index].kind == CASE_STAGE) {
        add_stages(session->results, &stages, read - drawn, events);
    } else if (is_timed) {
        for (int stage = 0; stage < STAGE_COUNT; stage++)
            events = event_time_add(events, stages.events[stage]);
        bench_row_add(&session->results->rows[index], read - start, events);
    }
    return true;
}

bool measure_frames(Session *session, size_t index, Error *err)
{
    const BenchCase *spec = &BENCH_CASES[index];
    /* Distance Shadowmask gives every stage the most to do: all casters, and a mask as well. */
    const bool is_stage = spec->kind == CASE_STAGE;
    session->scene.lighting.mode = is_stage ? MODE_DISTANCE_SHADOWMASK : (MixedMode)spec->variant;
    const int moment = is_stage ? MOMENT_MOVING_LIGHTS : MOMENT_STILL_LIGHTS;
    for (size_t i = 0; i < BENCH_CASE_COUNT; i++)
        if (BENCH_CASES[i].kind == spec->kind)
            session->results->rows[i].items =
                (double)session->settings->width * session->settings->height;
    FrameJob job = {0};
    Repetitions repetitions = {.name = spec->name};
    bool ok = prepare(session, moment, &job, err);
    for (int turn = 0; ok && session_repeat(session, &repetitions); turn = !turn)
        ok = draw(session, index, &job, moment + turn, repetitions.is_timed, err) &&
             session_note_check(session, frame_check(&job.expected[turn], &job.image, err));
    free(job.image.rgba);
    renderer_free(job.renderer);
    bake_free(&job.bake);
    return ok;
}

/* What the benchmarks of one device share. */
#pragma once

#include "bench/checks/bake_check.h"
#include "bench/results.h"

typedef struct {
    Device *device;
    const BenchSettings *settings;
    const Observer *observer;
    BenchResults *results;
    Scene scene;
    ExpectedBake expected_bake;
    bool found_wrong_result; /* in the benchmark that has just failed */
} Session;

typedef struct {
    const char *name;
    double warm_at;
    uint32_t runs, samples;
    bool is_timed; /* the repetition in hand is no warm-up */
} Repetitions;

/* The condition of a benchmark's loop. `repetitions` starts with its name alone. */
bool session_repeat(const Session *session, Repetitions *repetitions);

/* Passes on the outcome of a check, to tell a wrong result from a failure. */
bool session_note_check(Session *session, bool is_right);

/* Each fills the samples and items of row `index`. For a stage, those of all stages. */
bool measure_function(Session *session, size_t index, Error *err);
bool measure_frames(Session *session, size_t index, Error *err);
bool measure_bake(Session *session, size_t index, Error *err);

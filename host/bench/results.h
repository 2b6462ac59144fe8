/* What the suite measures on one device. It holds no pointers, so that processes can share it. */
#pragma once

#include "device/events.h"

enum { MIN_REPETITIONS = 9, MAX_REPETITIONS = 1000, BENCH_CASE_COUNT = 14, REASON_SIZE = 512 };

typedef enum { CASE_FUNCTION, CASE_STAGE, CASE_FRAME, CASE_BAKE } CaseKind;

typedef struct {
    const char *name;
    CaseKind kind;
    int variant;          /* a Stage, with STAGE_COUNT for the output, or a MixedMode */
    const char *function; /* of eval/eval.h */
    const char *item;     /* what throughput counts */
} BenchCase;

extern const BenchCase BENCH_CASES[BENCH_CASE_COUNT];

typedef struct {
    uint32_t width, height, repetitions;
    const char *filter;      /* part of the names to run; NULL for all */
    const char *bake_folder; /* the caller makes and removes it */
} BenchSettings;

bool bench_selects(const BenchSettings *settings, size_t index);

typedef enum { ROW_PENDING, ROW_DONE, ROW_WRONG, ROW_FAILED } RowState;

typedef struct {
    RowState state;
    char reason[REASON_SIZE];      /* for a wrong result or a failure */
    char event_fault[REASON_SIZE]; /* empty where the event times are plausible */
    uint32_t count;
    float wall_ms[MAX_REPETITIONS], event_ms[MAX_REPETITIONS];
    double items; /* in one repetition */
    uint64_t buffer_bytes, resident_bytes;
} BenchRow;

typedef struct {
    DeviceInfo device;
    double kernel_build_seconds;
    BenchRow rows[BENCH_CASE_COUNT];
} BenchResults;

void bench_row_add(BenchRow *row, double wall_seconds, EventTime events);

/* Gives a pending row the reason in place of its samples. Other rows stay as they are. */
void bench_row_fail(BenchRow *row, RowState state, const char *reason);

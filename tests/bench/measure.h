/* Timing in turns, and judging whether two results agree. */
#pragma once

#include "bench/bench.h"
#include "scene/image.h"

/* Work that has ended when it returns. Rounds count from 0, which warms up and is not timed. */
typedef struct {
    bool (*run)(void *context, int round, Error *err);
    void *context;
    double median_ms;
} Side;

/* Runs each side once per round, in the order given. */
bool take_turns(Side *sides, size_t count, int timed_rounds, Error *err);

/* Fails unless `differing` is at most `allowed_percent` of `total`. */
bool check_agreement(size_t differing, size_t total, double allowed_percent, double *percent,
                     Error *err);

/* The same for pixels more than `steps` apart in some colour. Saves both in the folder. */
bool check_pictures(const Bench *bench, const char *name, const Image *ours, const Image *other,
                    int steps, double allowed_percent, double *percent, Error *err);

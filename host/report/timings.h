/* Named series of measured times. A zeroed value is empty and safe to free. */
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct {
    char *name;
    double *seconds; /* in the order of measurement */
    size_t count, capacity;
} TimingRow;

typedef struct {
    TimingRow *rows; /* in the order of their first samples */
    size_t count, capacity;
} Timings;

bool timings_add(Timings *timings, const char *name, double seconds, Error *err);
void timings_free(Timings *timings);

bool timing_median(const TimingRow *row, double *seconds, Error *err);

/* The figures of one run, as a table and as JSON. */
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct {
    char name[32];
    double first, second; /* ours and the peer's, or the base and what is measured against it */
    const char *unit;
    char note[256];
} Result;

enum { MAX_RESULTS = 32 };

typedef struct {
    const char *columns[3]; /* for `first`, `second`, and the second over the first */
    Result rows[MAX_RESULTS];
    size_t count;
} Results;

/* A `first` of NAN makes a figure that stands alone. */
void results_add(Results *results, const char *name, double first, double second, const char *unit,
                 const char *note_format, ...) PRINTF_LIKE(6);
void results_print(const Results *results);
bool results_save(const Results *results, const char *path, Error *err);

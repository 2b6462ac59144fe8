/* The figures of one run, as a table and as JSON. */
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct {
    char name[32];
    double first, second; /* ours and the peer's, or the base and what is measured against it */
    const char *unit;
    char note[256];
} Figure;

enum { MAX_FIGURES = 32 };

typedef struct {
    const char *columns[3]; /* for `first`, `second`, and the second over the first */
    Figure rows[MAX_FIGURES];
    size_t count;
} Figures;

/* A `first` of NAN makes a figure that stands alone. */
void figures_add(Figures *figures, const char *name, double first, double second, const char *unit,
                 const char *note_format, ...) PRINTF_LIKE(6);
void figures_print(const Figures *figures);
bool figures_save(const Figures *figures, const char *path, Error *err);

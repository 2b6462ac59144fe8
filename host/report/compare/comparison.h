/* Reports side by side: a column for each device of each file, and a row for each benchmark. */
#pragma once

#include "report/read.h"

typedef struct {
    const char *filter; /* part of the names to keep; NULL for all */
    double threshold;   /* the share by which a time may grow; INFINITY to judge nothing */
} CompareOptions;

typedef enum {
    VERDICT_NONE, /* a baseline, or a time of 0 */
    VERDICT_WITHIN_NOISE,
    VERDICT_FASTER,
    VERDICT_SLOWER,
    VERDICT_NEW,
    VERDICT_FAILED,
    VERDICT_MISSING
} Verdict;

extern const char *const VERDICT_NAMES[];

typedef struct {
    const SeriesRow *row; /* NULL where the column lacks it */
    Estimate ratio;       /* its time over the baseline's; NaN for none */
    Verdict verdict;
    bool is_regression;
} ComparedCell;

typedef struct {
    const Series *series;
    size_t baseline; /* the column that its ratios refer to */
    bool is_judged;  /* held to the threshold; else it is only shown beside its baseline */
} ComparedColumn;

/* It points into the reports. A zeroed value is safe to free. */
typedef struct {
    CompareOptions options;
    ComparedColumn *columns;
    const char **names;
    ComparedCell *cells; /* row after row */
    char **warnings;
    size_t column_count, row_count, warning_count, name_capacity, warning_capacity;
    size_t regression_count;
} Comparison;

/* The first report is the baseline. */
bool comparison_create(const ReportFile *reports, size_t count, CompareOptions options,
                       Comparison *comparison, Error *err);
void comparison_free(Comparison *comparison);

static inline ComparedCell *comparison_cell(const Comparison *comparison, size_t row, size_t column)
{
    return &comparison->cells[row * comparison->column_count + column];
}

/* NaN where the row failed or is not there. */
static inline double cell_ms(const ComparedCell *cell)
{
    return cell->row && !cell->row->failure ? cell->row->ms.value : NAN;
}

#include "report/timings.h"

#include "base/memory.h"

#include <string.h>

static TimingRow *row_named(Timings *timings, const char *name, Error *err)
{
    for (size_t i = 0; i < timings->count; i++)
        if (strcmp(timings->rows[i].name, name) == 0)
            return &timings->rows[i];
    if (!RESERVE(timings->rows, timings->capacity, timings->count + 1, err))
        return NULL;
    TimingRow *row = &timings->rows[timings->count];
    row->name = memory_format(err, "%s", name);
    if (!row->name)
        return NULL;
    timings->count++;
    return row;
}

bool timings_add(Timings *timings, const char *name, double seconds, Error *err)
{
    TimingRow *row = row_named(timings, name, err);
    if (!row || !RESERVE(row->seconds, row->capacity, row->count + 1, err))
        return false;
    row->seconds[row->count++] = seconds;
    return true;
}

void timings_free(Timings *timings)
{
    for (size_t i = 0; i < timings->count; i++) {
        free(timings->rows[i].name);
        free(timings->rows[i].seconds);
    }
    free(timings->rows);
    *timings = (Timings){0};
}

static int compare_doubles(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

bool timing_median(const TimingRow *row, double *seconds, Error *err)
{
    double *sorted = memory_copy(row->seconds, row->count, sizeof *sorted, err);
    if (!sorted)
        return false;
    qsort(sorted, row->count, sizeof *sorted, compare_doubles);
    *seconds = row->count ? (sorted[(row->count - 1) / 2] + sorted[row->count / 2]) / 2 : 0;
    free(sorted);
    return true;
}

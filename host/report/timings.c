#include "report/timings.h"

#include "base/memory.h"
#include "report/statistics.h"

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

bool timing_median(const TimingRow *row, double *seconds, Error *err)
{
    double *sorted = memory_copy(row->seconds, row->count, sizeof *sorted, err);
    if (!sorted)
        return false;
    *seconds = median_in_place(sorted, row->count);
    free(sorted);
    return true;
}

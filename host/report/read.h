/* Reads timing reports: ours, and those of Google Benchmark. */
#pragma once

#include "base/json.h"
#include "base/text.h"
#include "report/statistics.h"

enum { MAX_REPORT_BYTES = 256 << 20, MAX_REPORT_ROWS = 10000, MAX_REPORT_DEVICES = 64 };

typedef struct {
    char *name;
    const char *failure; /* the reason, or NULL */
    Estimate ms;
    double *samples; /* in ms; none where the file has only aggregates */
    size_t sample_count, sample_capacity;
    double median, mean, deviation, repetitions; /* the file's aggregates; 0 for none */
} SeriesRow;

/* The rows of one device. */
typedef struct {
    const char *path;
    const Json *context, *device; /* `device` holds the device's keys; both may be NULL */
    SeriesRow *rows;
    size_t row_count, row_capacity;
} Series;

typedef struct {
    JsonDocument document;
    Series *series; /* at least one */
    size_t series_count;
} ReportFile;

/* `path` must outlive the report. A zeroed report is safe to free, as it is after a failure. */
bool report_read(const char *path, ReportFile *report, Error *err);
bool report_parse(const char *path, Span text, ReportFile *report, Error *err);
void report_file_free(ReportFile *report);

/* The same for several files. Free the list even after a failure. */
bool reports_read(char *const *paths, size_t count, ReportFile **reports, Error *err);
void reports_free(ReportFile *reports, size_t count);

const SeriesRow *series_find(const Series *series, const char *name);

/* A member of `object` as text, which for a number goes in `number`. NULL for any other value. */
const char *report_field_text(const Json *object, const char *key, char number[NUMBER_TEXT_SIZE]);
/* The device's name, else the host's, else "". */
const char *series_device(const Series *series);

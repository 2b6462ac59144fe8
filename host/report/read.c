#include "report/read.h"

#include "base/memory.h"
#include "report/report.h"

#include <string.h>

/* In any unit. The limits keep every sum and ratio finite. */
static const double LONGEST_TIME = 1e30, SHORTEST_MS = 1e-30;

typedef struct {
    const char *name, *run_name, *run_type, *aggregate, *failure, *skip_message;
    bool has_error, is_skipped;
    double repetitions;
} Entry;

static const char *text_of(const Json *object, const char *key)
{
    const Json *value = json_get(object, key);
    return value && value->type == JSON_STRING ? value->text : NULL;
}

const char *report_field_text(const Json *object, const char *key, char number[NUMBER_TEXT_SIZE])
{
    const Json *value = json_get(object, key);
    if (!value || value->type != JSON_NUMBER)
        return text_of(object, key);
    text_format_number(value->number, 15, number);
    return number;
}

const char *series_device(const Series *series)
{
    const char *device = text_of(series->device, "device");
    const char *host = text_of(series->context, "host_name");
    return device ? device : host ? host : "";
}

static SeriesRow *find_row(const Series *series, const char *name, size_t length)
{
    /* From the end, where a repetition finds its row at once. */
    for (size_t i = series->row_count; i-- > 0;)
        if (strncmp(series->rows[i].name, name, length) == 0 && !series->rows[i].name[length])
            return &series->rows[i];
    return NULL;
}

const SeriesRow *series_find(const Series *series, const char *name)
{
    return find_row(series, name, strlen(name));
}

static SeriesRow *row_named(Series *series, const char *name, size_t length, Error *err)
{
    SeriesRow *row = find_row(series, name, length);
    if (row)
        return row;
    if (series->row_count == MAX_REPORT_ROWS) {
        error_set(err, "there are more than %d benchmarks", MAX_REPORT_ROWS);
        return NULL;
    }
    if (!RESERVE(series->rows, series->row_capacity, series->row_count + 1, err))
        return NULL;
    row = &series->rows[series->row_count];
    row->name = memory_format(err, "%.*s", (int)length, name);
    series->row_count += row->name != NULL;
    return row->name ? row : NULL;
}

static bool read_time(const Json *value, const Json *entry, double *ms, Error *err)
{
    static const char *const UNITS[] = {"ns", "us", "ms", "s", NULL};
    static const double UNIT_MS[] = {1e-6, 1e-3, 1, 1e3};
    int unit = 0;
    if (!json_choice(json_get(entry, "time_unit"), UNITS, &unit, err) ||
        !json_double(value, 0, LONGEST_TIME, ms, err))
        return false;
    *ms = *ms * UNIT_MS[unit] < SHORTEST_MS ? 0 : *ms * UNIT_MS[unit];
    return true;
}

static bool read_samples(const Json *entry, SeriesRow *row, Error *err)
{
    const Json *samples = json_get(entry, "samples");
    /* In a report of Google Benchmark, "samples" may be a user's counter, and not a list. */
    const size_t count = samples && samples->type == JSON_ARRAY ? json_count(samples) : 0;
    bool ok = json_require(entry, "real_time", err) &&
              RESERVE(row->samples, row->sample_capacity, row->sample_count + count + 1, err);
    for (size_t i = 0; ok && i < max_size(count, 1); i++)
        ok = read_time(count ? json_at(samples, i) : json_get(entry, "real_time"), entry,
                       &row->samples[row->sample_count++], err);
    return ok;
}

static double *aggregate_field(SeriesRow *row, const char *aggregate)
{
    return strcmp(aggregate, "median") == 0   ? &row->median
           : strcmp(aggregate, "mean") == 0   ? &row->mean
           : strcmp(aggregate, "stddev") == 0 ? &row->deviation
                                              : NULL;
}

static bool find_series(const ReportFile *report, const Json *entry, Series **series, Error *err)
{
    *series = report->series;
    if (report->series_count == 1)
        return true;
    const Json *index = json_get(entry, "device_index");
    if (!json_require(entry, "device_index", err) || !json_expect(index, JSON_NUMBER, err))
        return false;
    for (; *series < report->series + report->series_count; ++*series)
        if (json_get((*series)->device, "index")->number == index->number)
            return true;
    return json_error(index, err, "context.devices has no device with this index");
}

static bool read_entry(ReportFile *report, const Json *json, Error *err)
{
    Entry entry = {.name = "",
                   .run_type = "",
                   .aggregate = "",
                   .failure = "failed",
                   .skip_message = "skipped"};
    const JsonField fields[] = {
        FIELD_TEXT("name", &entry.name),
        FIELD_TEXT("run_name", &entry.run_name),
        FIELD_TEXT("run_type", &entry.run_type),
        FIELD_TEXT("aggregate_name", &entry.aggregate),
        FIELD_BOOL("error_occurred", &entry.has_error),
        FIELD_TEXT("error_message", &entry.failure),
        FIELD_BOOL("skipped", &entry.is_skipped),
        FIELD_TEXT("skip_message", &entry.skip_message),
        FIELD_DOUBLE("repetitions", &entry.repetitions, 0, 1e9),
    };
    Series *series;
    if (!json_require(json, "name", err) ||
        !json_known_fields(json, fields, COUNT_OF(fields), err) ||
        !find_series(report, json, &series, err))
        return false;
    const bool is_aggregate = strcmp(entry.run_type, "aggregate") == 0;
    if (is_aggregate && !aggregate_field(&(SeriesRow){0}, entry.aggregate))
        return true;
    const char *name = is_aggregate && entry.run_name ? entry.run_name : entry.name;
    const char *mark = report->series_count > 1 ? strstr(name, REPORT_DEVICE_MARK) : NULL;
    SeriesRow *row = row_named(series, name, mark ? (size_t)(mark - name) : strlen(name), err);
    if (!row)
        return json_context(json, err);
    if (entry.has_error || entry.is_skipped) {
        row->failure = entry.has_error ? entry.failure : entry.skip_message;
        return true;
    }
    if (!is_aggregate)
        return read_samples(json, row, err);
    row->repetitions = entry.repetitions;
    return json_require(json, "real_time", err) &&
           read_time(json_get(json, "real_time"), json, aggregate_field(row, entry.aggregate), err);
}

static bool estimate_row(SeriesRow *row, Error *err)
{
    if (row->sample_count == 0) {
        row->ms = estimate_from_spread(row->median > 0 ? row->median : row->mean, row->deviation,
                                       row->deviation > 0 ? (size_t)row->repetitions : 0);
        return true;
    }
    double *scratch = memory_copy(row->samples, row->sample_count, sizeof *scratch, err);
    if (!scratch)
        return false;
    row->ms = estimate_median(scratch, row->sample_count);
    free(scratch);
    return true;
}

static bool read_context(const char *path, ReportFile *report, Error *err)
{
    const Json *context = json_get(report->document.root, "context");
    const char *program = text_of(context, "executable");
    const bool is_ours = program && strcmp(program, "mixlight") == 0;
    const Json *version = is_ours ? json_get(context, "format_version") : NULL;
    const Json *devices = is_ours ? json_get(context, "devices") : NULL;
    uint32_t format = 1;
    if (!json_expect(context, JSON_OBJECT, err) || !json_expect(devices, JSON_ARRAY, err) ||
        !json_uint(version, 1, UINT32_MAX, &format, err))
        return false;
    if (format > REPORT_FORMAT_VERSION)
        return json_error(version, err, "this report needs a newer mixlight");
    if (json_count(devices) > MAX_REPORT_DEVICES)
        return json_error(devices, err, "there are more than %d devices", MAX_REPORT_DEVICES);
    const size_t count = max_size(json_count(devices), 1);
    if (!ALLOCATE(report->series, count, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        const Json *device = json_at(devices, i);
        if (device && !(json_require(device, "index", err) &&
                        json_expect(json_get(device, "index"), JSON_NUMBER, err)))
            return false;
        report->series[report->series_count++] =
            (Series){.path = path, .context = context, .device = device ? device : context};
    }
    return true;
}

static bool read_document(const char *path, ReportFile *report, Error *err)
{
    const Json *entries = json_get(report->document.root, "benchmarks");
    bool ok =
        (entries || error_set(err, "%s: not a timing report: it has no \"benchmarks\"", path)) &&
        json_expect(entries, JSON_ARRAY, err) && read_context(path, report, err);
    for (size_t i = 0; ok && i < json_count(entries); i++)
        ok = read_entry(report, json_at(entries, i), err);
    for (size_t s = 0; s < report->series_count; s++)
        for (size_t i = 0; ok && i < report->series[s].row_count; i++)
            ok = estimate_row(&report->series[s].rows[i], err);
    if (!ok)
        report_file_free(report);
    return ok;
}

bool report_read(const char *path, ReportFile *report, Error *err)
{
    *report = (ReportFile){0};
    return json_read(path, MAX_REPORT_BYTES, &report->document, err) &&
           read_document(path, report, err);
}

bool report_parse(const char *path, Span text, ReportFile *report, Error *err)
{
    *report = (ReportFile){0};
    return json_parse(path, text, &report->document, err) && read_document(path, report, err);
}

void report_file_free(ReportFile *report)
{
    for (size_t s = 0; s < report->series_count; s++) {
        Series *series = &report->series[s];
        for (size_t i = 0; i < series->row_count; i++) {
            free(series->rows[i].name);
            free(series->rows[i].samples);
        }
        free(series->rows);
    }
    free(report->series);
    json_free(&report->document);
    *report = (ReportFile){0};
}

bool reports_read(char *const *paths, size_t count, ReportFile **reports, Error *err)
{
    *reports = NULL;
    bool ok = ALLOCATE(*reports, count, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = report_read(paths[i], &(*reports)[i], err);
    return ok;
}

void reports_free(ReportFile *reports, size_t count)
{
    for (size_t i = 0; reports && i < count; i++)
        report_file_free(&reports[i]);
    free(reports);
}

#include "report/compare/comparison.h"

#include "base/memory.h"

#include <string.h>

enum { MAX_CELLS = 1 << 20 };

const char *const VERDICT_NAMES[] = {"",    "within noise", "faster", "slower",
                                     "new", "failed",       "missing"};

/* Takes over the text, which is NULL after a failure. */
static bool add_warning(Comparison *comparison, char *text, Error *err)
{
    if (!text || !RESERVE(comparison->warnings, comparison->warning_capacity,
                          comparison->warning_count + 1, err)) {
        free(text);
        return false;
    }
    comparison->warnings[comparison->warning_count++] = text;
    return true;
}

/* The first of the file's columns that has no baseline yet, and is of the baseline's device. */
static ComparedColumn *find_partner(const Series *baseline, ComparedColumn *columns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!columns[i].is_judged &&
            strcmp(series_device(columns[i].series), series_device(baseline)) == 0)
            return &columns[i];
    return NULL;
}

/* Matches devices by name, except that two files of one device each are always compared. */
static bool pair_columns(Comparison *comparison, const ReportFile *first, ComparedColumn *columns,
                         size_t count, Error *err)
{
    if (first->series_count == 1 && count == 1) {
        *columns = (ComparedColumn){columns->series, 0, true};
        return true;
    }
    for (size_t i = 0; i < first->series_count; i++) {
        const Series *baseline = &first->series[i];
        ComparedColumn *partner = find_partner(baseline, columns, count);
        if (partner) {
            *partner = (ComparedColumn){partner->series, i, true};
            continue;
        }
        comparison->regression_count += isfinite(comparison->options.threshold) != 0;
        if (!add_warning(comparison,
                         memory_format(err, "%s lacks the device of #%zu, %s",
                                       columns->series->path, i + 1, series_device(baseline)),
                         err))
            return false;
    }
    return true;
}

static bool add_columns(Comparison *comparison, const ReportFile *reports, size_t count, Error *err)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += reports[i].series_count;
    bool ok = ALLOCATE(comparison->columns, total, err);
    for (size_t i = 0; ok && i < count; i++) {
        ComparedColumn *columns = &comparison->columns[comparison->column_count];
        for (size_t s = 0; s < reports[i].series_count; s++)
            columns[s].series = &reports[i].series[s];
        comparison->column_count += reports[i].series_count;
        ok = i == 0 || pair_columns(comparison, reports, columns, reports[i].series_count, err);
    }
    return ok;
}

static bool add_name(Comparison *comparison, const char *name, Error *err)
{
    if (comparison->options.filter && !strcasestr(name, comparison->options.filter))
        return true;
    for (size_t i = 0; i < comparison->row_count; i++)
        if (strcmp(comparison->names[i], name) == 0)
            return true;
    if (comparison->row_count == MAX_REPORT_ROWS ||
        comparison->row_count * comparison->column_count >= MAX_CELLS)
        return error_set(err, "the reports hold too many benchmarks; pick some with a filter");
    if (!RESERVE(comparison->names, comparison->name_capacity, comparison->row_count + 1, err))
        return false;
    comparison->names[comparison->row_count++] = name;
    return true;
}

static bool add_rows(Comparison *comparison, Error *err)
{
    for (size_t c = 0; c < comparison->column_count; c++) {
        const Series *series = comparison->columns[c].series;
        for (size_t i = 0; i < series->row_count; i++)
            if (!add_name(comparison, series->rows[i].name, err))
                return false;
    }
    if (comparison->row_count > 0)
        return true;
    return comparison->options.filter
               ? error_set(err, "no benchmark has \"%s\" in its name", comparison->options.filter)
               : error_set(err, "the reports hold no benchmarks");
}

static Verdict verdict_of(const ComparedCell *cell, const ComparedCell *baseline)
{
    if (!cell->row)
        return baseline->row ? VERDICT_MISSING : VERDICT_NONE;
    if (cell->row->failure)
        return VERDICT_FAILED;
    if (isnan(cell_ms(baseline)))
        return VERDICT_NEW;
    if (isnan(cell->ratio.value))
        return VERDICT_NONE;
    if (fabs(log(cell->ratio.value)) <= log1p(fmax(cell->ratio.noise, 0)))
        return VERDICT_WITHIN_NOISE;
    return cell->ratio.value > 1 ? VERDICT_SLOWER : VERDICT_FASTER;
}

/* Returns whether the cell was held to the threshold although the noise of one side is unknown. */
static bool fill_cell(Comparison *comparison, size_t row, size_t index)
{
    const ComparedColumn *column = &comparison->columns[index];
    ComparedCell *cell = comparison_cell(comparison, row, index);
    const ComparedCell *baseline = comparison_cell(comparison, row, column->baseline);
    *cell = (ComparedCell){.row = series_find(column->series, comparison->names[row]),
                           .ratio = {NAN, NAN}};
    const bool has_ratio = cell != baseline && cell_ms(cell) > 0 && cell_ms(baseline) > 0;
    if (has_ratio)
        cell->ratio = estimate_ratio(cell->row->ms, baseline->row->ms);
    cell->verdict = verdict_of(cell, baseline);
    const double threshold = comparison->options.threshold;
    if (!column->is_judged || !isfinite(threshold))
        return false;
    cell->is_regression = cell->verdict == VERDICT_FAILED || cell->verdict == VERDICT_MISSING ||
                          (cell->verdict == VERDICT_SLOWER && cell->ratio.value > 1 + threshold);
    comparison->regression_count += cell->is_regression;
    return has_ratio && (isnan(cell->row->ms.noise) || isnan(baseline->row->ms.noise));
}

static bool fill_cells(Comparison *comparison, Error *err)
{
    if (!ALLOCATE(comparison->cells, comparison->row_count * comparison->column_count, err))
        return false;
    size_t unsure = 0;
    for (size_t row = 0; row < comparison->row_count; row++)
        for (size_t column = 0; column < comparison->column_count; column++)
            unsure += fill_cell(comparison, row, column);
    return unsure == 0 ||
           add_warning(comparison,
                       memory_format(err,
                                     "a single sample, whose noise is unknown, is behind %zu "
                                     "of the ratios held to the threshold",
                                     unsure),
                       err);
}

static bool warn_of_other_work(Comparison *comparison, size_t index, Error *err)
{
    static const char *const KEYS[] = {"command",     "scene_hash", "scene",     "width",  "height",
                                       "supersample", "mode",       "profile",   "path",   "view",
                                       "first_frame", "last_frame", "antialias", "quality"};
    const ComparedColumn *column = &comparison->columns[index];
    const Series *series = column->series, *baseline = comparison->columns[column->baseline].series;
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        char digits[2][NUMBER_TEXT_SIZE];
        const char *value = report_field_text(series->context, KEYS[i], digits[0]);
        const char *wanted = report_field_text(baseline->context, KEYS[i], digits[1]);
        if (value && wanted && strcmp(value, wanted) != 0 &&
            !add_warning(comparison,
                         memory_format(err, "the work differs: %s is %s in %s, but %s in %s",
                                       KEYS[i], value, series->path, wanted, baseline->path),
                         err))
            return false;
    }
    return true;
}

bool comparison_create(const ReportFile *reports, size_t count, CompareOptions options,
                       Comparison *comparison, Error *err)
{
    *comparison = (Comparison){.options = options};
    bool ok = add_columns(comparison, reports, count, err) && add_rows(comparison, err) &&
              fill_cells(comparison, err);
    for (size_t file = 0, column = 0; ok && file < count; column += reports[file++].series_count)
        ok = warn_of_other_work(comparison, column, err);
    if (!ok)
        comparison_free(comparison);
    return ok;
}

void comparison_free(Comparison *comparison)
{
    for (size_t i = 0; i < comparison->warning_count; i++)
        free(comparison->warnings[i]);
    free(comparison->warnings);
    free(comparison->columns);
    free(comparison->names);
    free(comparison->cells);
    *comparison = (Comparison){0};
}

#include "bench/output.h"

#include "base/memory.h"
#include "device/kernel.h"
#include "report/cells.h"
#include "report/report.h"
#include "report/statistics.h"

#include <inttypes.h>

enum { OPTIONS_SIZE = 256 };

/* NaN stands for what a row does not have. */
typedef struct {
    double wall_ms, noise, event_ms, items_per_second;
} Figures;

static Estimate estimate_floats(const float *samples, size_t count)
{
    double values[MAX_REPETITIONS];
    for (size_t i = 0; i < count; i++)
        values[i] = samples[i];
    return estimate_median(values, count);
}

static bool has_event_times(const BenchRow *row)
{
    return row->state == ROW_DONE && !row->event_fault[0];
}

static Figures figures_of(const BenchRow *row)
{
    if (row->state != ROW_DONE)
        return (Figures){NAN, NAN, NAN, NAN};
    const Estimate wall = estimate_floats(row->wall_ms, row->count);
    return (Figures){wall.value, wall.noise,
                     has_event_times(row) ? estimate_floats(row->event_ms, row->count).value : NAN,
                     row->items / wall.value * 1000};
}

static const char *build_options(const DeviceInfo *device, char text[OPTIONS_SIZE])
{
    snprintf(text, OPTIONS_SIZE, "%s -DLANES=%" PRIu32, kernel_build_options(), device->lanes);
    return text;
}

static void write_table_row(FILE *out, const BenchCase *spec, const BenchRow *row)
{
    fprintf(out, "  %-26s", spec->name);
    if (row->state != ROW_DONE) {
        fputs("FAILED: ", out);
        write_line_text(out, row->reason);
        fputc('\n', out);
        return;
    }
    static const char PREFIXES[] = " kMG";
    const Figures figures = figures_of(row);
    const int thousands = (int)fmin(fmax(log10(figures.items_per_second) / 3, 0), 3);
    fprintf(out, "%9s %6s%% %9s %9s%c %-6s %7" PRIu64 " %8" PRIu64 "\n",
            decimal(figures.wall_ms, 3).text, decimal(100 * figures.noise, 1).text,
            has_event_times(row) ? decimal(figures.event_ms, 3).text : "flagged",
            decimal(figures.items_per_second / pow(1000, thousands), 1).text, PREFIXES[thousands],
            spec->item, row->buffer_bytes >> 20, row->resident_bytes >> 20);
}

void bench_write_table(FILE *out, const BenchReport *report)
{
    const BenchSettings *settings = &report->settings;
    fprintf(out, "%" PRIu32 "x%" PRIu32 ", medians of %" PRIu32 " repetitions; memory in MiB\n",
            settings->width, settings->height, settings->repetitions);
    for (size_t d = 0; d < report->device_count; d++) {
        const BenchResults *results = &report->devices[d];
        fprintf(out, "\n%d: ", results->device.index);
        write_line_text(out, results->device.name);
        fputs(", driver ", out);
        write_line_text(out, results->device.driver);
        fprintf(out, ", lanes %" PRIu32 "\n  %-26s%9s %7s %9s %17s %7s %8s\n",
                results->device.lanes, "benchmark", "wall ms", "noise", "event ms", "per second",
                "buffers", "resident");
        const char *fault = NULL;
        for (size_t i = 0; i < BENCH_CASE_COUNT; i++) {
            if (!bench_selects(settings, i))
                continue;
            write_table_row(out, &BENCH_CASES[i], &results->rows[i]);
            fault = results->rows[i].event_fault[0] ? results->rows[i].event_fault : fault;
        }
        if (fault)
            fprintf(out, "  Event times are flagged because %s.\n", fault);
    }
}

static void write_csv_samples(FILE *out, const float *samples, size_t count)
{
    for (size_t i = 0; i < count; i++)
        fprintf(out, "%s%s", i ? " " : "", decimal(samples[i], 6).text);
}

static void write_csv_row(FILE *out, const BenchReport *report, const BenchResults *results,
                          size_t index, const char *scene_hash)
{
    const DeviceInfo *device = &results->device;
    const BenchRow *row = &results->rows[index];
    const Figures figures = figures_of(row);
    char options[OPTIONS_SIZE];
    const char *texts[] = {
        BENCH_CASES[index].name,        device->platform, device->name, device->driver,
        build_options(device, options), scene_hash,       row->reason,  row->event_fault,
        BENCH_CASES[index].item};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        write_csv_text(out, texts[i]);
        fputc(',', out);
    }
    fprintf(out, "%d,%" PRIu32 ",%" PRIu32 ",%" PRIu32 ",%s,%s,%s,%s,%" PRIu64 ",%" PRIu64 ",",
            device->index, report->settings.width, report->settings.height, row->count,
            decimal(figures.wall_ms, 6).text, decimal(figures.noise, 4).text,
            decimal(figures.event_ms, 6).text, decimal(figures.items_per_second, 0).text,
            row->buffer_bytes, row->resident_bytes);
    write_csv_samples(out, row->wall_ms, row->count);
    fputc(',', out);
    write_csv_samples(out, row->event_ms, has_event_times(row) ? row->count : 0);
    fputc('\n', out);
}

void bench_write_csv(FILE *out, const BenchReport *report, const char *scene_hash)
{
    fputs("name,platform,device,driver,build_options,scene_hash,error_message,event_fault,item,"
          "device_index,width,height,iterations,real_time_ms,noise,event_time_ms,items_per_second,"
          "buffer_bytes,peak_memory_bytes,samples,event_samples\n",
          out);
    for (size_t d = 0; d < report->device_count; d++)
        for (size_t i = 0; i < BENCH_CASE_COUNT; i++)
            if (bench_selects(&report->settings, i))
                write_csv_row(out, report, &report->devices[d], i, scene_hash);
}

static void write_json_device(JsonWriter *writer, const BenchResults *results)
{
    char options[OPTIONS_SIZE];
    json_write_text(writer, "platform", results->device.platform);
    json_write_text(writer, "device", results->device.name);
    json_write_text(writer, "driver", results->device.driver);
    json_write_integer(writer, "lanes", results->device.lanes);
    json_write_text(writer, "build_options", build_options(&results->device, options));
    json_write_float(writer, "kernel_build_ms", (float)(results->kernel_build_seconds * 1000));
}

static void write_json_measurements(JsonWriter *writer, const BenchCase *spec, const BenchRow *row)
{
    const Figures figures = figures_of(row);
    json_write_floats(writer, "samples", row->wall_ms, row->count);
    if (has_event_times(row)) {
        json_write_float(writer, "event_time", (float)figures.event_ms);
        json_write_floats(writer, "event_samples", row->event_ms, row->count);
    } else {
        json_write_text(writer, "event_fault", row->event_fault);
    }
    json_write_float(writer, "items_per_second", (float)figures.items_per_second);
    json_write_text(writer, "item", spec->item);
    json_write_integer(writer, "buffer_bytes", (int64_t)row->buffer_bytes);
    json_write_integer(writer, "peak_memory_bytes", (int64_t)row->resident_bytes);
}

static void write_json_row(JsonWriter *writer, const BenchReport *report,
                           const BenchResults *results, size_t index)
{
    const BenchRow *row = &results->rows[index];
    /* Other tools take rows of one name for repetitions. */
    char name[96];
    if (report->device_count > 1)
        snprintf(name, sizeof name, "%s" REPORT_DEVICE_MARK "%d", BENCH_CASES[index].name,
                 results->device.index);
    else
        snprintf(name, sizeof name, "%s", BENCH_CASES[index].name);
    const float wall_ms = row->state == ROW_DONE ? (float)figures_of(row).wall_ms : 0;
    json_begin_object(writer, NULL);
    json_write_text(writer, "name", name);
    json_write_text(writer, "run_name", name);
    json_write_text(writer, "run_type", "iteration");
    json_write_integer(writer, "device_index", results->device.index);
    json_write_integer(writer, "iterations", row->count);
    json_write_float(writer, "real_time", wall_ms);
    json_write_float(writer, "cpu_time", wall_ms);
    json_write_text(writer, "time_unit", "ms");
    if (row->state == ROW_DONE) {
        write_json_measurements(writer, &BENCH_CASES[index], row);
    } else {
        json_write_bool(writer, "error_occurred", true);
        json_write_text(writer, "error_message", row->reason);
    }
    json_end_object(writer);
}

void bench_write_json(JsonWriter *writer, const BenchReport *report, const char *scene_hash)
{
    report_begin(writer, "bench");
    json_write_text(writer, "scene_hash", scene_hash);
    json_write_integer(writer, "width", report->settings.width);
    json_write_integer(writer, "height", report->settings.height);
    json_write_integer(writer, "repetitions", report->settings.repetitions);
    if (report->device_count == 1)
        write_json_device(writer, report->devices);
    json_begin_array(writer, "devices");
    for (size_t d = 0; d < report->device_count; d++) {
        json_begin_object(writer, NULL);
        json_write_integer(writer, "index", report->devices[d].device.index);
        write_json_device(writer, &report->devices[d]);
        json_end_object(writer);
    }
    json_end_array(writer);
    json_end_object(writer);
    json_begin_array(writer, "benchmarks");
    for (size_t d = 0; d < report->device_count; d++)
        for (size_t i = 0; i < BENCH_CASE_COUNT; i++)
            if (bench_selects(&report->settings, i))
                write_json_row(writer, report, &report->devices[d], i);
    json_end_array(writer);
    json_end_object(writer);
}

#include "report/report.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/version.h"

#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* Rounded to nanoseconds, which is all that the clock gives. */
static double milliseconds(double seconds) { return round(seconds * 1e9) / 1e6; }

/* getrusage would also count the memory of whichever process started this one. */
int64_t report_peak_memory_bytes(void)
{
    static const char FIELD[] = "VmHWM:";
    FILE *status = fopen("/proc/self/status", "re");
    if (!status)
        return 0;
    int64_t kibibytes = 0;
    for (char line[256]; fgets(line, sizeof line, status);)
        if (strncmp(line, FIELD, strlen(FIELD)) == 0)
            kibibytes = strtoll(line + strlen(FIELD), NULL, 10);
    fclose(status);
    return kibibytes * 1024;
}

void report_begin(JsonWriter *writer, const char *command)
{
    char date[32] = "", host[256] = "";
    const time_t now = time(NULL);
    struct tm calendar;
    if (gmtime_r(&now, &calendar))
        strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%S+00:00", &calendar);
    gethostname(host, sizeof host - 1);

    json_begin_object(writer, NULL);
    json_begin_object(writer, "context");
    json_write_integer(writer, "format_version", REPORT_FORMAT_VERSION);
    json_write_text(writer, "date", date);
    json_write_text(writer, "host_name", host);
    json_write_text(writer, "executable", "mixlight");
    json_write_text(writer, "version", MIXLIGHT_VERSION);
    json_write_text(writer, "command", command);
    json_write_integer(writer, "num_cpus", (int64_t)parallel_core_count());
}

void report_device(JsonWriter *writer, const Device *device)
{
    const DeviceInfo *info = device_info(device);
    json_write_text(writer, "platform", info->platform);
    json_write_text(writer, "device", info->name);
    json_write_text(writer, "driver", info->driver);
    json_write_integer(writer, "lanes", info->lanes);
    json_write_double(writer, "kernel_build_ms", milliseconds(device_build_seconds(device)));
}

void report_bake(JsonWriter *writer, const Scene *scene, const Bake *bake,
                 const BakeOutcome *outcome)
{
    const UnwrapStats *stats = &bake->unwrap.stats;
    json_write_text(writer, "mode", MIXED_MODE_NAMES[scene->lighting.mode]);
    json_write_text(writer, "profile", PROFILE_NAMES[scene->lighting.profile]);
    json_write_text(writer, "bake_file", outcome->path);
    json_write_bool(writer, "bake_reused", outcome->reused);
    json_write_bool(writer, "bake_resumed", outcome->resumed);
    json_write_integer(writer, "atlases", (int64_t)bake->unwrap.atlas_count);
    json_write_float(writer, "texels_per_unit", stats->texels_per_unit);
    json_write_integer(writer, "charts", stats->chart_count);
    json_write_float(writer, "occupancy", stats->occupancy);
    json_write_float(writer, "coverage", stats->coverage);
    json_write_float(writer, "stretch", stats->stretch);
    json_write_integer(writer, "probes", (int64_t)bake->probes.count);
}

static bool write_benchmark(JsonWriter *writer, const TimingRow *row, Error *err)
{
    double median;
    float *samples;
    if (!timing_median(row, &median, err) || !ALLOCATE(samples, row->count, err))
        return false;
    for (size_t i = 0; i < row->count; i++)
        samples[i] = (float)milliseconds(row->seconds[i]);
    json_begin_object(writer, NULL);
    json_write_text(writer, "name", row->name);
    json_write_text(writer, "run_name", row->name);
    json_write_text(writer, "run_type", "iteration");
    json_write_integer(writer, "iterations", (int64_t)row->count);
    json_write_double(writer, "real_time", milliseconds(median));
    /* Google's tools need this field, but the host's CPU time says nothing about a device. */
    json_write_double(writer, "cpu_time", milliseconds(median));
    json_write_text(writer, "time_unit", "ms");
    json_write_floats(writer, "samples", samples, row->count);
    json_end_object(writer);
    free(samples);
    return true;
}

bool report_save(JsonWriter *writer, const Timings *timings, const char *path, Error *err)
{
    json_write_integer(writer, "peak_memory_bytes", report_peak_memory_bytes());
    return report_save_as_is(writer, timings, path, err);
}

bool report_save_as_is(JsonWriter *writer, const Timings *timings, const char *path, Error *err)
{
    json_end_object(writer);
    json_begin_array(writer, "benchmarks");
    for (size_t i = 0; i < timings->count; i++)
        if (!write_benchmark(writer, &timings->rows[i], err)) {
            json_writer_discard(writer);
            return false;
        }
    json_end_array(writer);
    json_end_object(writer);
    return json_writer_save(writer, path, err);
}

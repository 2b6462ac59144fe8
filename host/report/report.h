/* Timing reports, in the JSON shape of Google Benchmark. */
#pragma once

#include "bake/bake.h"
#include "base/json_writer.h"
#include "report/timings.h"

enum { REPORT_FORMAT_VERSION = 1 };

/* In a report of several devices, a row's name ends in this and the device's index. */
#define REPORT_DEVICE_MARK "/device:"

/* The peak of this process's resident memory, or 0 where that is not known. */
int64_t report_peak_memory_bytes(void);

/* Starts a report on a zeroed writer, and leaves "context" open for more members. */
void report_begin(JsonWriter *writer, const char *command);

/* Each of these adds members to the object that is open. */
void report_device(JsonWriter *writer, const Device *device);
void report_bake(JsonWriter *writer, const Scene *scene, const Bake *bake,
                 const BakeOutcome *outcome);

/* Closes "context", adds a benchmark for each row and writes the file. Leaves the writer zeroed. */
bool report_save(JsonWriter *writer, const Timings *timings, const char *path, Error *err);
/* The same, without adding this process's memory to the context. */
bool report_save_as_is(JsonWriter *writer, const Timings *timings, const char *path, Error *err);

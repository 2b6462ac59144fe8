/* The results of one or more devices as a table, as CSV and as a report. */
#pragma once

#include "base/json_writer.h"
#include "bench/results.h"

#include <stdio.h>

typedef struct {
    BenchSettings settings;
    BenchResults *devices;
    size_t device_count;
} BenchReport;

void bench_write_table(FILE *out, const BenchReport *report);
void bench_write_csv(FILE *out, const BenchReport *report, const char *scene_hash);
void bench_write_json(JsonWriter *writer, const BenchReport *report, const char *scene_hash);

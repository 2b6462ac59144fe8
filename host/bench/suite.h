/* Runs the built-in benchmarks on one device. */
#pragma once

#include "base/observer.h"
#include "bench/results.h"

/* Leaves no selected row pending: one that fails gets the reason, and the others still run. The
 * observer hears of every repetition, with the benchmark's name as the task. */
void bench_run(const DeviceOptions *device, const BenchSettings *settings, const Observer *observer,
               BenchResults *results);

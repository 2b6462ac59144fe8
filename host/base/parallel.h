#pragma once

#include "base/error.h"

#include <stddef.h>

typedef bool (*ParallelJob)(void *context, size_t index, Error *err);

/* Runs the job for each index below `count` on the cores this process may use. If jobs fail, the
 * error is that of the lowest index, so it is the same on every run. */
bool parallel_for(size_t count, ParallelJob job, void *context, Error *err);

size_t parallel_core_count(void);

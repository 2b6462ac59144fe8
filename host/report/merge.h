/* Joins the timing reports of a run's shards into one. */
#pragma once

#include "base/observer.h"
#include "report/read.h"

/* Pools the samples of each row and writes the result. It fails for reports of different work and
 * for a shard that is given twice, and warns of missing shards and of mixed devices. */
bool reports_merge(const ReportFile *reports, size_t count, const char *path,
                   const Observer *observer, Error *err);

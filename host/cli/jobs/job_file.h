/* A job file lists runs of `render`. Its keys are that command's options, so the two stay alike. */
#pragma once

#include "cli/options.h"

enum { JOB_FILE_VERSION = 1, MAX_JOBS = 10000, MAX_JOB_FILE_BYTES = 16 << 20 };

typedef struct {
    char *name;
    char *fault;       /* why the job cannot run, or NULL */
    const Json *entry; /* in the file's "jobs" */
    Arguments arguments;
    char **texts; /* that the arguments point to */
    size_t text_count;
} Job;

typedef struct {
    JsonDocument document;
    Job *jobs; /* one for each combination of an entry's lists */
    size_t count, capacity;
} JobFile;

/* Jobs start from `base`. A mistake within one entry goes in that job's `fault`, and the call
 * succeeds. A zeroed file is safe to free, and so is one that failed. */
bool job_file_read(const char *path, const Arguments *base, JobFile *file, Error *err);
void job_file_free(JobFile *file);

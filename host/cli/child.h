/* Runs a job in a child process, so that a driver which crashes or hangs ends that job alone. */
#pragma once

#include "base/observer.h"

#include <stddef.h>

/* Zeroed memory that children write their results to. */
void *shared_memory_create(size_t bytes, Error *err);
void shared_memory_free(void *memory, size_t bytes);

typedef struct {
    void (*run)(void *context, const Observer *observer);
    void *context;
    const char *label;        /* starts each line of progress */
    unsigned timeout_seconds; /* the longest that the job may go without progress; 0 for no limit */
    bool stops_on_request;    /* an interrupt sends it SIGTERM and waits, in place of killing it */
} ChildJob;

/* Fails unless the job returns. The caller must not have used OpenCL: drivers do not survive a
 * fork. */
bool child_run(const ChildJob *job, Error *err);

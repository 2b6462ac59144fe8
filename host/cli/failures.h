/* The scenes or jobs that failed, in a command that goes on with the others. */
#pragma once

#include "base/error.h"

#include <stddef.h>

/* Start from a zeroed one. */
typedef struct {
    size_t count;
    char names[2048];
    bool has_device_failure;
} Failures;

/* Prints the error at once, and keeps the name for the end. */
void failures_add(Failures *failures, const char *name, const Error *failure);

/* Fails, and names them all, if there were any. `plural` says what `total` counts. */
bool failures_check(const Failures *failures, size_t total, const char *plural, Error *err);

/* How code that must not print reports warnings and progress. A NULL observer is silent. */
#pragma once

#include "base/error.h"

typedef struct {
    void (*warn)(void *user, const char *message);
    /* `fraction` rises from 0 to 1 in proportion to time. Return false to cancel the task. */
    bool (*progress)(void *user, const char *task, double fraction);
    void *user;
} Observer;

void observer_warn(const Observer *observer, const char *format, ...) PRINTF_LIKE(2);

/* Fails with ERROR_CANCELLED when the observer asks to stop. */
bool observer_progress(const Observer *observer, const char *task, double fraction, Error *err);

/* Advances a progress `fraction` by `work`, out of the `work_left` that remained. That may be an
 * estimate: the result never falls, and stays short of 1. */
double fraction_after(double fraction, double work, double work_left);

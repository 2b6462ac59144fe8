#pragma once

#include "api/call.h"
#include "base/observer.h"
#include "device/device.h"

#include <pthread.h>

enum { MAX_TIMED_STEPS = 16 };

struct mixlight_context {
    Device *device;
    size_t holders; /* the caller until mixlight_close, and each scene */
    mixlight_open_options options;
    Observer observer; /* leads to the options' callbacks */
    pthread_mutex_t callback_lock;
    locale_t callers_locale;
    struct {
        const char *name;
        double seconds;
    } steps[MAX_TIMED_STEPS];
};

/* As call_begin, for a call that may reach the callbacks. It takes NULL. */
void context_begin_call(mixlight_context *context, Call *call);

/* `step` must outlive the context. */
void context_set_time(mixlight_context *context, const char *step, double seconds);
/* Sets the time since *start, then moves *start to now. Yields true, for chains of steps. */
bool context_end_lap(mixlight_context *context, const char *step, double *start);

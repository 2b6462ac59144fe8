#include "api/context.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

static locale_t enter_callback(mixlight_context *context)
{
    pthread_mutex_lock(&context->callback_lock);
    return uselocale(context->callers_locale);
}

static void leave_callback(mixlight_context *context, locale_t ours)
{
    uselocale(ours);
    pthread_mutex_unlock(&context->callback_lock);
}

static void on_warning(void *user, const char *message)
{
    mixlight_context *context = user;
    const locale_t ours = enter_callback(context);
    context->options.warning(context->options.user, message);
    leave_callback(context, ours);
}

static bool on_progress(void *user, const char *task, double fraction)
{
    mixlight_context *context = user;
    const locale_t ours = enter_callback(context);
    const int cancels = context->options.progress(context->options.user, task, fraction);
    leave_callback(context, ours);
    return !cancels;
}

static bool open_context(const mixlight_open_options *options, mixlight_context **context,
                         Error *err)
{
    mixlight_open_options known;
    Device *device;
    *context = NULL;
    if (!READ_VERSIONED(options, &known, err) ||
        !device_open(&(DeviceOptions){.selector = known.device}, &device, err))
        return false;
    if (!ALLOCATE(*context, 1, err)) {
        device_close(device);
        return false;
    }
    **context = (mixlight_context){.device = device,
                                   .holders = 1,
                                   .options = known,
                                   .observer = {.warn = known.warning ? on_warning : NULL,
                                                .progress = known.progress ? on_progress : NULL,
                                                .user = *context},
                                   .callback_lock = PTHREAD_MUTEX_INITIALIZER};
    return true;
}

mixlight_status mixlight_open(const mixlight_open_options *options, mixlight_context **context)
{
    /* Drivers set themselves up on first use, and not all of them survive two threads at that. */
    static pthread_mutex_t opening = PTHREAD_MUTEX_INITIALIZER;
    Call call;
    call_begin(&call);
    pthread_mutex_lock(&opening);
    const bool ok = REQUIRE_GIVEN(context, &call.err) && open_context(options, context, &call.err);
    pthread_mutex_unlock(&opening);
    return call_end(&call, ok);
}

void mixlight_close(mixlight_context *context)
{
    if (!context || --context->holders > 0)
        return;
    device_close(context->device);
    free(context);
}

void context_begin_call(mixlight_context *context, Call *call)
{
    call_begin(call);
    if (context)
        context->callers_locale = call->callers_locale;
}

/* The step's place, or the first free one. The last stays free. */
static size_t find_step(const mixlight_context *context, const char *step)
{
    size_t i = 0;
    while (context->steps[i].name && strcmp(context->steps[i].name, step) != 0)
        i++;
    return i;
}

void context_set_time(mixlight_context *context, const char *step, double seconds)
{
    const size_t i = find_step(context, step);
    if (i + 1 == MAX_TIMED_STEPS)
        return;
    context->steps[i].name = step;
    context->steps[i].seconds = fmax(seconds, 0);
}

bool context_end_lap(mixlight_context *context, const char *step, double *start)
{
    const double now = device_clock(context->device);
    context_set_time(context, step, now - *start);
    *start = now;
    return true;
}

double mixlight_seconds(const mixlight_context *context, const char *step)
{
    if (!context || !step)
        return -1;
    if (strcmp(step, "kernel_builds") == 0)
        return device_build_seconds(context->device);
    const size_t i = find_step(context, step);
    return context->steps[i].name ? context->steps[i].seconds : -1;
}

#include "base/observer.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

void observer_warn(const Observer *observer, const char *format, ...)
{
    if (!observer || !observer->warn)
        return;
    char message[1024];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    observer->warn(observer->user, message);
}

bool observer_progress(const Observer *observer, const char *task, double fraction, Error *err)
{
    if (observer && observer->progress && !observer->progress(observer->user, task, fraction))
        return error_set_kind(err, ERROR_CANCELLED, "%s was interrupted", task);
    return true;
}

double fraction_after(double fraction, double work, double work_left)
{
    return work > 0.0 ? fraction + (0.999 - fraction) * work / fmax(work_left, work) : fraction;
}

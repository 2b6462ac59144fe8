/* Kernel times as the driver reports them, checked against the host's clock. */
#pragma once

#include "device/device.h"

typedef struct {
    double seconds;    /* 0 where there is a fault */
    const char *fault; /* why the driver's times cannot be believed, or NULL */
} EventTime;

/* Waits for the kernels launched since the last call, and gives their time. It is 0 unless the
 * device was opened with `times_events`. */
EventTime device_take_event_time(Device *device);

/* A fault in either part spoils the sum. */
EventTime event_time_add(EventTime a, EventTime b);

#include "device/events.h"

#include "base/clock.h"
#include "device/opencl.h"

/* Room for coarse timers and drifting clocks. The faults seen in drivers are far larger. */
static const double SLACK_FACTOR = 1.5, SLACK_SECONDS = 1e-3;

static bool exceeds(double seconds, double limit)
{
    return seconds > limit * SLACK_FACTOR + SLACK_SECONDS;
}

static bool read_stamp(cl_event event, cl_profiling_info name, cl_ulong *nanoseconds)
{
    return clGetEventProfilingInfo(event, name, sizeof *nanoseconds, nanoseconds, NULL) ==
           CL_SUCCESS;
}

/* A kernel ends between its launch and the wait for it. That bounds the time between two ends from
 * both sides, which shows a slow clock too: short kernel times alone could be true. */
static bool keeps_pace(EventEnd first, EventEnd later)
{
    const double elapsed = (double)(int64_t)(later.stamp - first.stamp) * 1e-9;
    return !exceeds(elapsed, later.awaited - first.launched) &&
           !exceeds(later.launched - first.awaited, elapsed);
}

static EventTime read_event(EventLog *log, size_t index, double awaited)
{
    cl_ulong start, end;
    if (!read_stamp(log->events[index], CL_PROFILING_COMMAND_START, &start) ||
        !read_stamp(log->events[index], CL_PROFILING_COMMAND_END, &end))
        return (EventTime){.fault = "the driver gives no event times"};
    if (end == 0)
        return (EventTime){.fault = "the event times are zero"};
    if (end < start)
        return (EventTime){.fault = "an event ends before it starts"};
    const EventEnd latest = {end, log->launched[index], awaited};
    if (log->first.stamp == 0)
        log->first = latest;
    if (!keeps_pace(log->first, latest))
        return (EventTime){.fault = "the event clock does not keep pace with the wall clock"};
    return (EventTime){.seconds = (double)(end - start) * 1e-9};
}

static void collect(EventLog *log)
{
    if (log->count == 0)
        return;
    EventTime batch = {0};
    if (clWaitForEvents(1, &log->events[log->count - 1]) != CL_SUCCESS)
        batch.fault = "a kernel did not complete";
    const double awaited = clock_seconds();
    for (size_t i = 0; i < log->count; i++) {
        batch = event_time_add(batch, read_event(log, i, awaited));
        clReleaseEvent(log->events[i]);
    }
    if (exceeds(batch.seconds, awaited - log->launched[0]))
        batch = (EventTime){.fault = "the event time is longer than the wall time"};
    log->total = event_time_add(log->total, batch);
    log->count = 0;
}

cl_int opencl_enqueue(Device *device, cl_kernel kernel, size_t first, size_t global, size_t local)
{
    EventLog *log = &device->event_log;
    if (log->count == MAX_PENDING_EVENTS)
        collect(log);
    if (log->is_on)
        log->launched[log->count] = clock_seconds();
    const cl_int status =
        clEnqueueNDRangeKernel(device->queue, kernel, 1, &first, &global, &local, 0, NULL,
                               log->is_on ? &log->events[log->count] : NULL);
    log->count += log->is_on && status == CL_SUCCESS;
    return status;
}

EventTime device_take_event_time(Device *device)
{
    collect(&device->event_log);
    const EventTime total = device->event_log.total;
    device->event_log.total = (EventTime){0};
    return total;
}

EventTime event_time_add(EventTime a, EventTime b)
{
    const char *fault = a.fault ? a.fault : b.fault;
    return (EventTime){fault ? 0 : a.seconds + b.seconds, fault};
}

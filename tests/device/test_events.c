/* Event times, from drivers that tell the truth and from drivers that do not. */
#include "base/clock.h"
#include "device/events.h"
#include "support/mock_opencl.h"
#include "support/rows.h"

#include <unistd.h>

/* The pause lets a clock that runs slow fall behind. */
static EventTime time_launches(bool times_events, int launches, double *wall_seconds)
{
    Device *device;
    Error err;
    WorstError worst;
    const EvalFunction *function = eval_find("channel_select");
    require_ok(device_open(&(DeviceOptions){.times_events = times_events}, &device, &err) &&
                   cases_check(device, function, 16, 1, &worst, &err),
               err);
    device_take_event_time(device);
    usleep(30000);
    const double start = clock_seconds();
    for (int i = 0; i < launches; i++)
        require_ok(cases_check(device, function, 16, 1, &worst, &err), err);
    const EventTime time = device_take_event_time(device);
    *wall_seconds = clock_seconds() - start;
    require(device_take_event_time(device).seconds == 0);
    device_close(device);
    return time;
}

static void require_flagged(const char *reason)
{
    double wall;
    const EventTime time = time_launches(true, 3, &wall);
    require(time.fault && time.seconds == 0);
    assert_contains(time.fault, reason);
    const EventTime sum = event_time_add((EventTime){.seconds = 1}, time);
    require(sum.fault && sum.seconds == 0);
}

static void true_times_are_within_the_wall_time_however_many_are_pending(void **state)
{
    (void)state;
    double wall;
    const EventTime time = time_launches(true, 1100, &wall);
    assert_null(time.fault);
    assert_between(time.seconds, 1e-9, wall);
}

static void events_are_not_timed_unless_asked_for(void **state)
{
    (void)state;
    double wall;
    const EventTime time = time_launches(false, 1, &wall);
    require(!time.fault && time.seconds == 0);
}

static void end_before_start_is_flagged(void **state)
{
    (void)state;
    mock_opencl.reverses_events = true;
    require_flagged("ends before it starts");
}

static void zeros_are_flagged(void **state)
{
    (void)state;
    mock_opencl.zeroes_events = true;
    require_flagged("zero");
}

static void a_scale_of_42_is_flagged_either_way(void **state)
{
    (void)state;
    mock_opencl.event_scale = 42;
    require_flagged("wall");
    mock_opencl.event_scale = 1.0 / 42;
    require_flagged("wall");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        MOCKED(true_times_are_within_the_wall_time_however_many_are_pending),
        MOCKED(events_are_not_timed_unless_asked_for),
        MOCKED(end_before_start_is_flagged),
        MOCKED(zeros_are_flagged),
        MOCKED(a_scale_of_42_is_flagged_either_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

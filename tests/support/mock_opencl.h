/* A layer between host/device and the real driver, which counts calls and changes answers. It shows
 * how we handle a driver's faults, not that any vendor's driver works. Only programs that name
 * `mock_opencl` are linked with it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    /* Zero leaves each of these as the driver has it. */
    bool has_no_platforms;
    bool has_empty_platform; /* listed first */
    bool refuses_binaries;
    const char *driver_version, *language_version;
    uint64_t max_buffer_bytes;
    size_t max_group_size;     /* larger launches fail */
    size_t failing_call;       /* the value of `calls` at which one reports CL_OUT_OF_RESOURCES */
    size_t failing_other_call; /* the same for `other_calls` */
    double event_scale;        /* multiplies every event time */
    bool zeroes_events, reverses_events;
    bool skips_kernels;         /* launches succeed, but run nothing */
    const char *skipped_kernel; /* the same, for the kernel of this name alone */
    float read_scale;           /* multiplies all that is read back, taken as floats */

    _Atomic size_t calls;       /* that allocate, build, transfer, launch or wait */
    _Atomic size_t other_calls; /* all else that can fail, of which some can be done without */
    size_t others_alive;        /* contexts, queues, programs and kernels */
    size_t source_builds, binary_loads, buffers_created, buffers_alive;
    size_t launches;
} MockOpenCl;

extern MockOpenCl mock_opencl;

int mock_opencl_reset(void **state);
/* An entry for a list of tests, which starts from a zeroed mock. */
#define MOCKED(test) cmocka_unit_test_setup(test, mock_opencl_reset)

/* Cookies and IES profiles, a row at a time. */
#include "eval/rows.h"
#include "lighting/pattern.h"

/* The shared data is the buffer of patterns, with a GpuLight `variant` words into it. */
ROW_KERNEL(test_pattern)
{
    __global const GpuLight *light =
        (__global const GpuLight *)((__global const uint *)rows->data + variant);
    const real3 position = take3(rows);
    give3(rows, light_pattern(rows->data, light, position, take(rows)));
}

/* The images of cookies and IES profiles, which are a light's *patterns*. One buffer holds a table
 * of them, and after it their texels as RGB floats. */
#pragma once

#include "common/shared.h"

enum { PATTERN_LEVELS = 12, MOST_PATTERN_SIDE = 1 << (PATTERN_LEVELS - 1), NO_PATTERN = 0 };

/* Each mip level has half the sides of the last, rounded down but at least 1. */
typedef struct {
    unsigned width, height;
    unsigned level_count;
    unsigned level_start[PATTERN_LEVELS]; /* in floats, from the start of the buffer */
} GpuPattern;
CHECK_SIZE(GpuPattern, 60);

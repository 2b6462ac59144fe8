/* Moves texels from large flat charts to curved and narrow ones, where light changes faster. The
 * scene's number of texels stays the same. */
#pragma once

#include "unwrap/fit.h"
#include "unwrap/surface.h"

/* What a chart asks for. Lengths are in texels at the scene's even density. */
typedef struct {
    float need; /* relative to that of an endless plane; at least 1 */
    bool is_flat;
    float area;
    Vec2 size; /* of its bounding box */
} ChartNeed;

/* The chart must have been through fit_rotate. */
ChartNeed emphasis_need(const Surface *surface, Selection chart);

/* The factor on the chart's density, where a need of 1 is granted the share `supply` of its texels,
 * from 0 to 1. */
float emphasis_scale(const ChartNeed *need, float supply);

/* About how many more texels the charts take at that supply than at an even density. */
double emphasis_excess(const ChartNeed *needs, size_t count, float supply);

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

/* In shares of the texels that a chart has at an even density. */
typedef struct {
    float per_need; /* from 0 to 1 */
    float most;
} Supply;

/* The factor on the chart's density. */
float emphasis_scale(const ChartNeed *need, Supply supply);

/* The charts of one layout, and the number of instances that use it. */
typedef struct {
    const ChartNeed *needs;
    size_t count, copies;
} LayoutNeeds;

/* The greatest supply that takes no more texels than an even density does. */
Supply emphasis_supply(const LayoutNeeds *layouts, size_t count);

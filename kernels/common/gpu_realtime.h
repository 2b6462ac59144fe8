/* The coarse lightmap of realtime GI, as relighting leaves it for the shading kernels.
 *
 * A texel is four floats: its light, and 0 or the number of a GpuWallTexel. Those follow the
 * texels, after a spare row and texel for lookups at the bottom edge. */
#pragma once

#include "common/shared.h"

/* A texel's visibility mask has a bit for each part of the square of two by two texels round its
 * centre, row by row, which is set where no wall hides that part from it. */
enum { VISIBILITY_SIDE = 16, VISIBILITY_WORDS = VISIBILITY_SIDE * VISIBILITY_SIDE / 32 };

/* For a texel with far more or less light beyond a wall. Its place in the lightmap then holds the
 * darker side's light, for the points that see no texel. */
typedef struct {
    float light[3];
    float trust; /* what it still weighs at points that it does not see */
    unsigned visibility[VISIBILITY_WORDS];
} GpuWallTexel;
CHECK_SIZE(GpuWallTexel, 48);

#define PADDED_TEXELS(width, height) ((width) * ((height) + 1) + 1)

/* What the rasteriser is told about a view. */
#pragma once

#include "common/gpu_coverage.h"

/* Targets are tiled into square *cells*. No patch straddles two, and lights are culled per cell. */
enum { CELL_SIDE = 16, CELL_PIXELS = CELL_SIDE * CELL_SIDE };

/* A *patch* is the pixels that fill one vector, and a *run* the patches that one work-item
 * shades. */
#define PATCHES_PER_RUN(lanes) ((lanes) == 1 ? 1 : 16)

/* Cell order: cells run in rows, 4 x 4 blocks run in rows within a cell, and pixels within a block.
 * At any lane width, neighbouring words are then a compact patch of the picture. */
#define PIXEL_INDEX(x, y, cells_x)                                                                 \
    ((((y) >> 4) * (cells_x) + ((x) >> 4)) << 8 | ((y)&12) << 4 | ((x)&12) << 2 | ((y)&3) << 2 |   \
     ((x)&3))

/* With d = point - origin, distance is forward . d, and the pixel is (x . d, y . d) plus `centre`,
 * after dividing by the distance in a perspective view. Depth is 1 / distance there and -distance
 * otherwise: it is linear across the picture, and greater is nearer. */
typedef struct {
    float origin[3], x[3], y[3], forward[3];
    float centre[2];
    float near, far; /* distances */
    float nearest_depth, farthest_depth;
    int perspective;
    float slope_bias; /* of a shadow pass, in texels */
} GpuProjection;
CHECK_SIZE(GpuProjection, 80);

/* A window of a view's pixels, in whole cells, and where in a buffer it is kept. */
typedef struct {
    int x, y, width, height;
    unsigned start;
} GpuWindow;
CHECK_SIZE(GpuWindow, 20);

typedef struct {
    unsigned cluster;
    float nearest_depth; /* a bound on its triangles, for occlusion culling */
} GpuDraw;
CHECK_SIZE(GpuDraw, 8);

typedef struct {
    GpuProjection projection;
    GpuWindow window;
    float pixel_size; /* in the world; at unit distance for a perspective view */
    unsigned tiles_x, tiles_y;
    unsigned draw_count;
    int light_is_mixed; /* of a shadow pass */
    unsigned bin_words; /* 32 draws to a word */
    unsigned first_word,
        end_word; /* of the bins, for this launch; a later launch adds to the target */
} GpuRaster;
CHECK_SIZE(GpuRaster, 132);

/* Values of RASTER_PASS, which picks what a program draws. */
#define PASS_VISIBILITY 0 /* the nearest triangle's depth and id, in cell order */
#define PASS_SHADOW 1     /* biased depth of both sides, in rows ROW_STRIDE apart */
#define PASS_PEEL 2       /* depth peeling: the farthest triangle in front of a given depth */

/* The draw list, and what binning makes of it for the tile kernel. */
#define BIN_ARGUMENTS(ROW, group)                                                                  \
    ROW(group, BUFFER, const GpuDraw, draws)                                                       \
    ROW(group, BUFFER, uint, triangle_boxes)                                                       \
    ROW(group, BUFFER, int4, draw_boxes)                                                           \
    ROW(group, BUFFER, uint, bins)

/* Unused buffers stay empty: `ids` in a shadow pass, and `behind` unless peeling. */
#define TARGET_ARGUMENTS(ROW, group)                                                               \
    ROW(group, BUFFER, const float, behind)                                                        \
    ROW(group, BUFFER, float, depths)                                                              \
    ROW(group, BUFFER, uint, ids)                                                                  \
    /* The rest is for multisampling. */                                                           \
    COVERAGE_ARGUMENTS(ROW, group)                                                                 \
    ROW(group, BUFFER, const float, samples_behind)                                                \
    ROW(group, BUFFER, const GpuSmoothing, smoothing) /* by triangle id */                         \
    ROW(group, VALUE, unsigned, keeps_all_samples)    /* for depth peeling to go on from */

/* Which pixels a work-item's lanes stand for: its run, and each patch of that. */
#pragma once

#include "common/gpu_frame.h"
#include "common/maths.h"
#include "common/runs.h"

#define PATCH_WIDTH (LANES < 4 ? LANES : 4)
#define PATCH_HEIGHT (LANES / PATCH_WIDTH)
#define PATCH_IS_CACHE_LINE (LANES == 16) /* in each plane */

/* The lanes that start at word `index` of a plane. */
#define LANES_AT(type, plane, index) (*(__global type *)((plane) + (index)))

INLINE ireal patch_x(void) { return lane_numbers() & 3; }
INLINE ireal patch_y(void) { return lane_numbers() >> 2; }

INLINE uint2 pixel_in_cell(uint index)
{
    return (uint2)((index >> 2 & 12) | (index & 3), (index >> 4 & 12) | (index >> 2 & 3));
}

/* A work-item's pixels, which lie within one cell; or its entries of a fragment list. */
typedef struct {
    uint index;                      /* of the first; may lie past the end of the picture */
    uint cell_left, cell_top;        /* in a fragment list, the first entry's pixel */
    __global const float *positions; /* as in FRAME_ARGUMENTS */
} Run;

INLINE Run run_at(uint index, uint cells_x, float per_cell_row)
{
    const uint cell = index / CELL_PIXELS;
    const uint row = (uint)(((float)cell + 0.5f) * per_cell_row); /* exact up to 2^22 cells */
    return (Run){index, (cell - row * cells_x) * CELL_SIDE, row * CELL_SIDE, 0};
}

#define OWN_RUN(extent)                                                                            \
    run_at((uint)get_global_id(0) * RUN_PIXELS, (extent).cells_x, (extent).per_cell_row)

/* For a kernel that takes a picture or a fragment list. */
INLINE Run own_shaded_run(__global const GpuFrame *frame, __global const float *positions)
{
    const Run run = OWN_RUN(frame->extent);
    if (!positions || run.index >= frame->extent.pixel_count)
        return run;
    __global const float *first = positions + 2 * (size_t)run.index;
    return (Run){run.index, (int)first[0], (int)first[LANES], positions};
}

typedef struct {
    uint index, left, top; /* of the first pixel; in a fragment list, only the index has meaning */
    real x, y;
} Patch;

INLINE Patch patch_of(Run run, uint i)
{
    const uint index = run.index + i * LANES;
    if (run.positions) {
        __global const real *xy = (__global const real *)(run.positions + 2 * (size_t)index);
        return (Patch){index, 0, 0, xy[0], xy[1]};
    }
    const uint2 inside = pixel_in_cell(RUN_PIXELS == CELL_PIXELS ? i * LANES : index);
    const int left = run.cell_left + inside.x, top = run.cell_top + inside.y;
    return (Patch){index, left, top, to_real(patch_x() + left), to_real(patch_y() + top)};
}

/* Prefetches a plane's words for the same patch of the next run. */
INLINE void prefetch_next_run(__global const void *plane, uint index)
{
    if (LANES > 1)
        prefetch_line((__global const uint *)plane + index + RUN_PIXELS);
}

/* Copies a patch into a picture that is kept in rows. */
INLINE void store_patch_rows(__global uint *first, uint stride, ureal values)
{
#if LANES < 4
    const UintLanes lanes = {values};
    for (int i = 0; i < LANES; i++)
        first[i / PATCH_WIDTH * stride + i] = lanes.lane[i];
#else
    typedef uint4 __attribute__((aligned(4))) Row;
    const union {
        ureal all;
        uint4 row[PATCH_HEIGHT];
    } rows = {values};
#pragma unroll
    for (int y = 0; y < PATCH_HEIGHT; y++)
        *(__global Row *)(first + y * stride) = rows.row[y];
#endif
}

/* A work-item handles a run of patches: one at one lane, which suits a GPU, and 16 with more lanes.
 * Each step is then a short loop over the run (loop fission). A CPU overlaps its independent
 * iterations, where one long pass per patch would wait on every load and every chain of
 * arithmetic. */
#pragma once

#include "common/gather.h"
#include "common/gpu_raster.h"

#define RUN_PATCHES PATCHES_PER_RUN(LANES)
#define RUN_PIXELS (RUN_PATCHES * LANES)

/* For the body of a large kernel. PoCL turns a kernel's own variables into arrays over the
 * work-group, which are slow to compile and to use, but leaves a function's alone. */
#if LANES > 1 || defined(__x86_64__) || defined(__aarch64__)
#define KERNEL_BODY static __attribute__((noinline))
#else
#define KERNEL_BODY INLINE /* on a GPU, a call would move its arguments out of registers */
#endif

typedef uint PatchSet; /* bit i is patch i of the run */

#define ALL_PATCHES ((1u << RUN_PATCHES) - 1)
#define FOR_PATCHES(i, set)                                                                        \
    for (uint i##_rest = (set)&ALL_PATCHES, i = 0;                                                 \
         i##_rest && (i = RUN_PATCHES == 1 ? 0 : lowest_bit(i##_rest), true);                      \
         i##_rest &= i##_rest - 1)

INLINE PatchSet patch_if_any(uint patch, mask m) { return (uint)any_lane(m) << patch; }

/* Of `patches`, those whose entry in `bit_sets` has the given bit. */
INLINE PatchSet patches_with_bit(PatchSet patches, const uint bit_sets[RUN_PATCHES], uint bit)
{
    PatchSet found = 0;
    FOR_PATCHES (i, patches)
        found |= (bit_sets[i] >> bit & 1) << i;
    return found;
}

/* Prefetches the texels that a lookup at `index` will read. The lanes lie close together, so half
 * of them, in a chequerboard, fetch this row and the others the one `stride` on. */
INLINE void prefetch_rows(__global const uint *table, UintLanes *index, uint stride)
{
    PIN_IN_MEMORY(*index);
#pragma unroll
    for (int lane = 0; LANES > 1 && lane < LANES; lane++)
        prefetch_line(table + ((lane ^ lane >> 2) & 1) * stride + index->lane[lane]);
}

/* Multisampling. Besides its centre, which is sample 0, a pixel has 4 or 8 *coverage samples*,
 * numbered from 1. Those that show one smooth surface form a *fragment*, which is shaded once, at
 * its lowest sample: its *owner*. The centre's fragment is shaded with the picture, as it is
 * without multisampling, and all others go on a fragment list. A pixel's colour is the mean over
 * its coverage samples, so the centre itself has no weight. */
#pragma once

#include "common/shared.h"

enum { MAX_COVERAGE_SAMPLES = 8 };

/* The offset of a sample from the centre, in pixels. These are Direct3D's standard patterns, in
 * which each sample has a row and a column to itself; a hex digit is an offset in 16ths, plus 8. */
#define SAMPLE_DIGIT(digits, sample) ((float)((int)((digits) >> 4 * ((sample)-1) & 15) - 8) / 16.0f)
#define SAMPLE_X(count, sample) SAMPLE_DIGIT((count) == 4 ? 0xa2e6u : 0xfb135d79u, sample)
#define SAMPLE_Y(count, sample) SAMPLE_DIGIT((count) == 4 ? 0xea62u : 0x1f7d39b5u, sample)

/* A pixel's word of owners has four bits for each coverage sample. It is 0 away from edges. */
#define OWNER_SHIFT(sample) (4 * ((sample)-1))
#define OWNER_OF(owners, sample) ((owners) >> OWNER_SHIFT(sample) & 15)

/* What decides whether two triangles may share a fragment. */
typedef struct {
    unsigned group;  /* the same for triangles that are joined without a break in any attribute */
    unsigned normal; /* of its plane: 10 bits for each of x, y and z */
} GpuSmoothing;
CHECK_SIZE(GpuSmoothing, 8);

#define COVERAGE_ARGUMENTS(ROW, group)                                                             \
    /* A plane for each coverage sample. Unless the rasteriser is asked to keep all samples, */    \
    /* only owners are written. Listing replaces an owner's id by its place in the list. */        \
    ROW(group, BUFFER, float, sample_depths)                                                       \
    ROW(group, BUFFER, uint, sample_ids)                                                           \
    /* For each patch, a bit for each sample that is an owner in any of its pixels. Their words */ \
    /* of owners are only written where that is not 0. */                                          \
    ROW(group, BUFFER, uchar, patch_owners)                                                        \
    ROW(group, BUFFER, uint, owners)                                                               \
    /* For each tile, how many fragments it lists; the host turns that into where they start. */   \
    ROW(group, BUFFER, uint, tile_fragments)

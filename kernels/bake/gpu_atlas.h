/* What the baker keeps per texel and per probe. Both compilers read this file. */
#pragma once

#include "common/shared.h"

/* The atlas's sides are multiples of TILE_SIDE; work-items visit it tile by tile. */
enum { TILE_SIDE = 8, TILE_TEXELS = TILE_SIDE * TILE_SIDE };

/* Each quarter of a texel, a site, stands on the triangle nearest to it. */
enum { SUBTEXELS = 4 };

/* The radiance cache keeps the light of this many successive bounce counts. */
enum { CACHE_LEVELS = 4 };

enum {
    TEXEL_SUBTEXELS = 15,      /* a bit per site that no surface parts from the anchor */
    TEXEL_BURIED = 16,         /* no part of it can be seen */
    TEXEL_MOVED = 32,          /* its centre is hidden, so the anchor is elsewhere */
    TEXEL_COVERED = 64,        /* buried under something that lies flat on it */
    TEXEL_CLEAR = 128,         /* no surface stands between it and any neighbour */
    TEXEL_IN_VOID = 256,       /* by its surroundings, in a space that nobody is meant to see */
    TEXEL_CENTRE_COVERED = 512 /* whether or not it has moved */
};

/* From this bit of the flags, a bit per site that no surface comes near. */
enum { TEXEL_CLEAR_SHIFT = 10 };

/* The bits of the flags from here up hold how many quads of samples the texel is to get. */
enum { TEXEL_SAMPLES_SHIFT = 14 };

/* Samples are made four at a time, from one point. */
enum { QUAD = 4 };

/* The samples that were asked for are rounded up to a multiple of this. */
enum { SAMPLE_STEP = 2 * QUAD };

/* No more quads fit in a texel's flags. */
enum { MOST_SAMPLES = (QUAD << (32 - TEXEL_SAMPLES_SHIFT)) - SAMPLE_STEP };

#define SAMPLES_DUE(texel) (((texel).flags >> TEXEL_SAMPLES_SHIFT) * QUAD)

/* The anchor is the one surface point that stands for the texel. */
typedef struct {
    unsigned primitive; /* NO_TRIANGLE for a texel out of every chart's reach */
    float u, v;
    unsigned flags;
} GpuTexel;
CHECK_SIZE(GpuTexel, 16);

/* Whether a texel and its right or lower neighbour are one stretch of open surface. The host knows
 * only its size. */
typedef struct {
    unsigned char weight[2]; /* how alike their light should be; 0 for not at all */
    unsigned char cuts;  /* a bit each: they are in one chart, but a surface stands between them */
    unsigned char marks; /* for neighbours to read while flags are being written */
} GpuLinks;

#define ATLAS_ARGUMENTS(ROW, group)                                                                \
    ROW(group, VALUE, int, width)                                                                  \
    ROW(group, VALUE, int, height)                                                                 \
    /* SUBTEXELS primitives per texel. */                                                          \
    ROW(group, ALIASED, uint, subtexels)                                                           \
    ROW(group, ALIASED, GpuTexel, texels)                                                          \
    ROW(group, ALIASED, GpuLinks, links)                                                           \
    ROW(group, ALIASED, uint, cache)

/* Successive primitives for one work-item to rasterise. Of the texels that each may reach, it takes
 * a square of at most RASTER_JOB_SIDE, which starts `x` and `y` from their top left. */
enum { RASTER_JOB_SIDE = 16 };
typedef struct {
    unsigned first_primitive, primitive_count, x, y;
} GpuRasterJob;
CHECK_SIZE(GpuRasterJob, 16);

/* Along one axis, the first texel whose centre is less than one from `low`, and the last that is so
 * near to `high`, plus one. The odd 0.002 leaves out those with no weight in a bilinear lookup. */
#define FIRST_TEXEL_IN_REACH(low) ceil((low)-1.498f)
#define END_OF_TEXELS_IN_REACH(high) (floor((high) + 0.498f) + 1.0f)

/* One surface point that two charts share: where each has it on the atlas. */
typedef struct {
    float sides[2][2]; /* negative for none */
} GpuSeam;
CHECK_SIZE(GpuSeam, 16);

/* A texel's part in a seam's mismatch. */
typedef struct {
    unsigned seam;
    float weight; /* bilinear; negative on the second side */
} GpuSeamTap;
CHECK_SIZE(GpuSeamTap, 8);

/* A square of bins over a hemisphere of directions. */
enum { GUIDE_SIDE = 8 };
typedef struct {
    float
        bins[GUIDE_SIDE * GUIDE_SIDE]; /* the greatest radiance seen; once in use, running shares */
    float rows[GUIDE_SIDE];            /* the running share at each row's end; 0 until in use */
} GpuGuide;
CHECK_SIZE(GpuGuide, 288);

typedef struct {
    unsigned count;
    float cells_per_unit;
} GpuGuideTable;
CHECK_SIZE(GpuGuideTable, 8);

/* One batch of samples for every texel or probe. */
typedef struct {
    unsigned first_sample, sample_count;
    unsigned index_bits; /* of all the samples that one receiver gets */
    unsigned bounces;
    float cache_distance; /* in texels; the first hit reads the cache only beyond it */
    unsigned is_final;    /* else all texels take as many samples, or none if thinned out */
    unsigned thinning;    /* one texel in 2^thinning takes part, and stands for the others */
    GpuGuideTable guides;
} GpuBatch;
CHECK_SIZE(GpuBatch, 36);

typedef struct {
    float position[3];
    float cell;           /* the largest gap to a neighbouring probe */
    float gathered[9][3]; /* harmonics, summed over samples */
    float direct[9][3];   /* harmonics of baked punctual lights */
    float occlusion[MOST_MASK_CHANNELS];
    float nearest_light[MOST_MASK_CHANNELS]; /* the distance to the volume that set occlusion */
    float reach[3][2];                       /* as in Probe */
    float back_share;                        /* of the rays that met a back face */
    float back_distance;                     /* their mean length */
} GpuProbe;
CHECK_SIZE(GpuProbe, 392);

/* What the baker keeps per texel and per probe. Both compilers read this file. */
#pragma once

#include "common/shared.h"

/* The atlas's sides are multiples of TILE_SIDE; work-items visit it tile by tile. */
enum { TILE_SIDE = 8, TILE_TEXELS = TILE_SIDE * TILE_SIDE };

/* A subtexel is a quarter of a texel. Each is assigned the triangle nearest to it. */
enum { SUBTEXELS = 4 };

/* The radiance cache keeps the light of this many successive bounce counts. */
enum { CACHE_LEVELS = 4 };

enum {
    TEXEL_SUBTEXELS = 15,      /* a bit per subtexel that is on the anchor's side of walls */
    TEXEL_BURIED = 16,         /* no part of it can be seen */
    TEXEL_MOVED = 32,          /* its centre is hidden, so the anchor is elsewhere */
    TEXEL_COVERED = 64,        /* buried under something that lies flat on it */
    TEXEL_CLEAR = 128,         /* no surface stands between it and any neighbour */
    TEXEL_IN_VOID = 256,       /* seems to be in a closed gap between a model's parts */
    TEXEL_CENTRE_COVERED = 512 /* whether or not the anchor has moved */
};

/* From this bit of the flags, a bit per subtexel with no wall near it. */
enum { TEXEL_CLEAR_SHIFT = 10 };

/* The bits of the flags from here up hold how many quads of samples the texel is to get. */
enum { TEXEL_SAMPLES_SHIFT = 14 };

/* A quad is four samples, made together from one point. */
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
    unsigned char weight[2]; /* in filters, by their normals; 0 if not connected */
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

/* A texel's share in the difference between the two sides of a seam. */
typedef struct {
    unsigned seam;
    float weight; /* bilinear; negative on the second side */
} GpuSeamTap;
CHECK_SIZE(GpuSeamTap, 8);

/* For path guiding: a directional histogram over a hemisphere. */
enum { GUIDE_SIDE = 8 };
typedef struct {
    float bins[GUIDE_SIDE * GUIDE_SIDE]; /* the greatest radiance seen; once in use, their CDF */
    float rows[GUIDE_SIDE];              /* the CDF at each row's end; 0 until in use */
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
    unsigned is_final;    /* else a prepass: equal samples for all texels that take part */
    unsigned fills_cache; /* so all that it gathers goes on as bounced light */
    unsigned thinning;    /* one texel in 2^thinning takes part, and stands for the others */
    float direct_occlusion, indirect_occlusion; /* the exponents of ambient occlusion */
    GpuGuideTable guides;
} GpuBatch;
CHECK_SIZE(GpuBatch, 48);

/* A grid probe looks for walls towards each of its neighbours in a cubic lattice. */
enum { PROBE_WALL_RAYS = 26 };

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
    float wall_distances[PROBE_WALL_RAYS];   /* 0 for none; negative for a back face */
    unsigned wall_normals[PROBE_WALL_RAYS];  /* along the ray: three signed bytes, x lowest */
} GpuProbe;
CHECK_SIZE(GpuProbe, 600);

/* The precomputed radiance transfer of realtime GI. Both compilers read this file.
 *
 * Light leaves *surfels*, which cover both sides of every static surface. It arrives at *sites*,
 * one for each coarse texel in use, at other surfels and at probes. Each of these receivers has a
 * fixed number of *links*: the surfel that each of its rays met, or the number of surfels for none.
 * Each also has the direct light of each keyed source at a colour of 1. */
#pragma once

#include "common/gpu_realtime.h"

enum { SITE_NEIGHBOURS = 12, SITE_CANDIDATES = 6, SOURCE_BATCH = 16, NEIGHBOUR_TEXEL = 0xffffff };

#define NO_SITE 0xffffffffu

typedef struct {
    unsigned texel;
    unsigned occluded; /* bit 3 * y + x for each of the 3 x 3 texels round it behind a wall */
    /* The texels that it is smoothed over, each with a weight in the top byte. */
    unsigned neighbours[SITE_NEIGHBOURS];
    unsigned visibility[VISIBILITY_WORDS]; /* a mask; set only where `occluded` is not 0 */
} GpuSite;
CHECK_SIZE(GpuSite, 88);

/* Such a site has no light of its own. Any other is its own first neighbour, at full weight. */
#define IS_WALLED_IN(site) ((site)->neighbours[0] != ((site)->texel | 0xff000000u))

/* Until they are pruned, a front has an even number and its back the next. */
typedef struct {
    float position[3], side;
    float normal[3], albedo[3];
} GpuSurfel;
CHECK_SIZE(GpuSurfel, 40);

/* One kind of receiver. */
typedef struct {
    unsigned count, rays;
    unsigned first_link, first_direct;
} GpuReceivers;
CHECK_SIZE(GpuReceivers, 16);

/* The rest serves the precompute alone. */

typedef struct {
    unsigned primitive;
    float uv[2];
} GpuSurfacePoint;
CHECK_SIZE(GpuSurfacePoint, 12);

typedef struct {
    GpuSurfacePoint point;
    float side;
} GpuSurfelPlace;
CHECK_SIZE(GpuSurfelPlace, 16);

/* Where a receiver's rays start. A probe's normals are zero. */
typedef struct {
    float position[3], size; /* of the texels there */
    float normal[3], face_normal[3];
    float uv[2];
    unsigned primitive, texel;
    int buried;
} GpuPoint;
CHECK_SIZE(GpuPoint, 60);

/* A hashed grid of points, in which each size of point has cells of its own. */
typedef struct {
    float position[3];
    unsigned point;
    float normal[3], size;
} GpuGridEntry;
CHECK_SIZE(GpuGridEntry, 32);

typedef struct {
    float reach; /* the search radius, in point sizes; a cell is twice as wide */
    unsigned bucket_mask;
} GpuGrid;
CHECK_SIZE(GpuGrid, 8);

#define GRID_ARGUMENTS(ROW, group)                                                                 \
    ROW(group, VALUE, GpuGrid, info)                                                               \
    /* Of each bucket, and the end of the last. */                                                 \
    ROW(group, BUFFER, const uint, starts)                                                         \
    ROW(group, BUFFER, const GpuGridEntry, entries)

/* The direct light of the keyed sources at a colour of 1, and their colours in this frame. */
#define SOURCE_ARGUMENTS(ROW, group)                                                               \
    ROW(group, BUFFER, const float, unit_light)                                                    \
    ROW(group, BUFFER, const float, colors)                                                        \
    ROW(group, VALUE, unsigned, count)

#define FARTHEST_CELL 1e9f
#define GRID_BUCKET(x, y, z, mask)                                                                 \
    (((unsigned)(x)*0x9e3779b1u + (unsigned)(y)*0x85ebca6bu + (unsigned)(z)*0xc2b2ae35u) >> 8 &    \
     (mask))

/* One tree of a wide bounding volume hierarchy, in the layout of kernels/trace/gpu_bvh.h. Each is
 * the same on every run. */
#pragma once

#include "base/error.h"
#include "base/vector.h"

#include <stdint.h>

typedef struct {
    Vec3 corners[3];
    uint32_t reference; /* what a hit reports */
} BvhTriangle;

typedef struct {
    uint32_t width;     /* 4 or 8; this and the next are set before it is built */
    uint32_t first_row; /* where it will lie on the device, the root first */
    uint32_t *words;    /* the caller's to free */
    size_t row_count;
} Bvh;

/* With `splits`, a long opaque triangle is in several leaves, and the tree cannot be refitted. */
bool bvh_build(const BvhTriangle *triangles, size_t count, bool splits, Bvh *bvh, Error *err);

/* A top-level tree over the instances from 1 to before `end`. It has at most 2 * `end` nodes. */
bool bvh_build_top(const Bounds *instances, size_t end, Bvh *bvh, Error *err);

/* Keeps the tree's shape and takes new triangles or boxes, by the indices that it holds. Returns
 * its cost by the surface area heuristic: the nodes that a ray through the root visits. */
double bvh_refit(const BvhTriangle *triangles, const Bounds *instances, Bvh *bvh);

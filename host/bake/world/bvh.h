/* A wide bounding volume hierarchy, in the layout that kernels/bake/gpu_world.h describes. */
#pragma once

#include "base/error.h"
#include "base/vector.h"

#include <stdint.h>

typedef struct {
    Vec3 corners[3];
    uint32_t reference; /* what a hit reports */
} BvhTriangle;

typedef struct {
    uint32_t *words; /* the caller's to free; the root node is first */
    size_t word_count;
} Bvh;

/* `width` is 4 or 8. The result is the same on every run. */
bool bvh_build(const BvhTriangle *triangles, size_t count, uint32_t width, Bvh *bvh, Error *err);

/* Divides triangles among a node's children, by binned SAH. */
#pragma once

#include "base/vector.h"

#include <stdint.h>

enum { BVH_MAX_WIDTH = 8 };

/* The fourth values are spare, so that compilers treat each corner as one vector. */
typedef struct {
    float low[4], high[4];
} BvhBox;

typedef struct {
    BvhBox box;
    uint32_t triangle;
} BvhItem;

typedef struct {
    BvhItem *items;
    size_t count;
    BvhBox box, centres; /* the centres are doubled */
} BvhGroup;

BvhGroup bvh_group_of(BvhItem *items, size_t count);

/* Splits the largest child until there are `width`, or all fit in leaves, and returns their number.
 * With `evenly` it halves by count, which bounds the depth whatever the geometry. */
size_t bvh_divide(const BvhGroup *group, uint32_t width, bool evenly,
                  BvhGroup children[BVH_MAX_WIDTH]);

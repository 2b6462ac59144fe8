/* Divides items among a node's children, by the binned surface area heuristic (SAH). */
#pragma once

#include "base/vector.h"

#include <stdint.h>

enum { BVH_MAX_WIDTH = 8 };

/* The fourth values are spare, so that compilers treat each corner as one vector. */
typedef struct {
    float low[4], high[4];
} BvhBox;

static inline BvhBox bvh_box_of(Bounds b)
{
    return (BvhBox){{b.min.x, b.min.y, b.min.z, 0}, {b.max.x, b.max.y, b.max.z, 0}};
}

static inline float bvh_half_area(const BvhBox *box)
{
    const Vec3 s = vec3_sub(vec3_load(box->high), vec3_load(box->low));
    return s.x * s.y + s.y * s.z + s.z * s.x;
}

typedef struct {
    BvhBox box;
    uint32_t index; /* of a triangle or an instance */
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

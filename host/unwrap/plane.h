/* Points, boxes and triangles in the plane. */
#pragma once

#include "base/vector.h"

typedef struct {
    Vec2 min, max;
} UvBox;

static inline Vec2 uv_sub(Vec2 a, Vec2 b) { return (Vec2){a.x - b.x, a.y - b.y}; }
static inline double uv_dot(Vec2 a, Vec2 b) { return (double)a.x * b.x + (double)a.y * b.y; }
static inline double uv_cross(Vec2 a, Vec2 b) { return (double)a.x * b.y - (double)a.y * b.x; }

static inline double uv_signed_area(const Vec2 corners[3])
{
    return 0.5 * uv_cross(uv_sub(corners[1], corners[0]), uv_sub(corners[2], corners[0]));
}

static inline UvBox box_empty(void)
{
    return (UvBox){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}
static inline Vec2 box_size(UvBox box) { return uv_sub(box.max, box.min); }

static inline UvBox box_add(UvBox box, Vec2 p)
{
    return (UvBox){{min_float(p.x, box.min.x), min_float(p.y, box.min.y)},
                   {max_float(p.x, box.max.x), max_float(p.y, box.max.y)}};
}

static inline UvBox box_add_triangle(UvBox box, const Vec2 corners[3])
{
    return box_add(box_add(box_add(box, corners[0]), corners[1]), corners[2]);
}

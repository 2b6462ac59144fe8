/* Screen-space bounding boxes of triangles and clusters. They are inclusive, count pixels from the
 * window's corner, and are stored with x in the low half of a word and y in the high. An empty box
 * has its first pixel after its last. */
#pragma once

#include "raster/samples.h"
#include "raster/triangle.h"

#define EMPTY_BOX_FIRST 0x7fff7fffu

typedef struct {
    GROUP_FIELDS(BIN_ARGUMENTS)
} Binning;

typedef struct {
    ireal left, top, right, bottom;
} Boxes;

INLINE Boxes load_boxes(__global const uint *triangle_boxes, uint draw, uint slot)
{
    __global const ireal *words =
        (__global const ireal *)(triangle_boxes + (size_t)draw * 2 * CLUSTER_SIZE + slot);
    const ireal first = words[0], last = words[CLUSTER_SIZE / LANES];
    return (Boxes){first & 0xffff, first >> 16, last & 0xffff, last >> 16};
}

INLINE void store_boxes(__global uint *triangle_boxes, uint draw, uint slot, Boxes b, mask drawn)
{
    __global ireal *words =
        (__global ireal *)(triangle_boxes + (size_t)draw * 2 * CLUSTER_SIZE + slot);
    words[0] = drawn ? b.left | b.top << 16 : (ireal)EMPTY_BOX_FIRST;
    words[CLUSTER_SIZE / LANES] = drawn ? b.right | b.bottom << 16 : 0;
}

typedef struct {
    real left, top, right, bottom;
} Extents;

INLINE Extents extents_add(Extents e, mask counts, real x, real y, float margin)
{
    return (Extents){counts ? min_real(x - margin, e.left) : e.left,
                     counts ? min_real(y - margin, e.top) : e.top,
                     counts ? max_real(x + margin, e.right) : e.right,
                     counts ? max_real(y + margin, e.bottom) : e.bottom};
}

/* Adds `p` if it is ahead of the near plane, and the point where its edge to `q` crosses that
 * plane. The crossing is ill-conditioned, so it gets a margin of two pixels. */
INLINE Extents extents_add_clipped(Extents e, Corner p, Corner q, float near)
{
    const mask ahead = p.w == 1.0f, crosses = ahead ^ (q.w == 1.0f);
    const real from = p.w / p.z, t = (near - from) / (q.w / q.z - from);
    e = extents_add(e, ahead, p.x, p.y, 0.0f);
    return extents_add(e, crosses, lerp(p.x / p.z, q.x / q.z, t) / near,
                       lerp(p.y / p.z, q.y / q.z, t) / near, 2.0f);
}

INLINE Boxes triangle_boxes_of(const GpuRaster *raster, Triangle t)
{
    Extents e = {min_real(t.a.x, min_real(t.b.x, t.c.x)), min_real(t.a.y, min_real(t.b.y, t.c.y)),
                 max_real(t.a.x, max_real(t.b.x, t.c.x)), max_real(t.a.y, max_real(t.b.y, t.c.y))};
    if (any_lane(min_real(t.a.w, min_real(t.b.w, t.c.w)) < 1.0f)) {
        e = (Extents){FLT_MAX, FLT_MAX, -FLT_MAX, -FLT_MAX};
        e = extents_add_clipped(e, t.a, t.b, raster->projection.near);
        e = extents_add_clipped(e, t.b, t.c, raster->projection.near);
        e = extents_add_clipped(e, t.c, t.a, raster->projection.near);
    }
    /* Far more than rounding, so that a sample on an edge is decided by the edge equation. */
    const float slack = SAMPLE_REACH + 1.0f / 64.0f;
    const GpuWindow *window = &raster->window;
    const float x = window->x + 0.5f, y = window->y + 0.5f;
    const float width = window->width, height = window->height;
    return (Boxes){-to_ireal(floor_real(-clamp_real(e.left - (x + slack), 0.0f, width))),
                   -to_ireal(floor_real(-clamp_real(e.top - (y + slack), 0.0f, height))),
                   to_ireal(floor_real(clamp_real(e.right - (x - slack), -1.0f, width - 1.0f))),
                   to_ireal(floor_real(clamp_real(e.bottom - (y - slack), -1.0f, height - 1.0f)))};
}

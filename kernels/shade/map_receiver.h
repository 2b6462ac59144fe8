/* A receiver's surroundings in a shadow map. All lengths here are in texels, depths too. They are
 * measured from the receiver: x and y across the map, and z along its ray to the light. */
#pragma once

#include "shade/shadow_point.h"

typedef struct {
    MapPoint point;
    real per_depth;
    real3 normal;    /* the face's, on the light's side; in a perspective view, not quite of unit
                        length */
    real up_x, up_y; /* unit: the way that the normal points in the map */
} MapReceiver;

INLINE real3 in_view_axes(const GpuShadowView *view, real3 v)
{
    const GpuProjection *projection = &view->projection;
    return (real3){dot3(v, LOAD3(projection->x)) * view->texel_size,
                   dot3(v, LOAD3(projection->y)) * view->texel_size,
                   -dot3(v, LOAD3(projection->forward))};
}

/* Across the view, for each unit along it. */
INLINE real3 ray_slope(const GpuShadowView *view, MapPoint point)
{
    const float spread = view->projection.perspective ? view->texel_size : 0.0f;
    return (real3){(point.x - view->projection.centre[0]) * spread,
                   (point.y - view->projection.centre[1]) * spread, 0.0f};
}

/* A normal keeps its dot product with a step, whose z runs along a slanted ray. */
INLINE real3 in_view_normal(const GpuShadowView *view, MapPoint point, real3 normal)
{
    real3 n = in_view_axes(view, normal);
    if (view->projection.perspective)
        n.z -= dot3(n, ray_slope(view, point));
    return n;
}

INLINE MapReceiver map_receiver(const GpuShadowView *view, MapPoint point, real3 face)
{
    const real3 either = in_view_normal(view, point, face),
                n = scale3(either, with_sign_of(1.0f, either.z));
    const real x = n.x + 1e-6f, scale = rsqrt_real(max_real(x * x + n.y * n.y, 1e-20f));
    return (MapReceiver){point,
                         view->projection.perspective ? reciprocal(point.depth * view->texel_size)
                                                      : (real)(1.0f / view->texel_size),
                         n, x * scale, n.y * scale};
}

INLINE real depth_from(const MapReceiver *receiver, real depth)
{
    /* An empty texel holds -FLT_MAX, which must not overflow. */
    return (max_real(depth, -1e20f) - receiver->point.depth) * receiver->per_depth;
}

/* A texel of one layer. */
typedef struct {
    real x, y;      /* of its centre */
    ureal index;    /* of its neighbour to the top left */
    mask is_wanted; /* and has all its neighbours in the window */
} MapTexel;

INLINE MapTexel texel_at(const MapReceiver *receiver, const GpuWindow *window, real x, real y,
                         mask wanted)
{
    const MapPoint p = receiver->point;
    const real column = floor_real(p.x + x), row = floor_real(p.y + y);
    const ireal left = to_ireal(column) - (window->x + 1), top = to_ireal(row) - (window->y + 1);
    const mask inside =
        wanted & ((left | top) >= 0) & (left < window->width - 2) & (top < window->height - 2);
    return (MapTexel){column + 0.5f - p.x, row + 0.5f - p.y,
                      as_ureal(inside ? top * ROW_STRIDE(window->width) + left : 0), inside};
}

/* Up from the receiver, and to its side. */
INLINE MapTexel texel_towards(const MapReceiver *receiver, const GpuWindow *window, real up,
                              real aside, mask wanted)
{
    return texel_at(receiver, window, receiver->up_x * up - receiver->up_y * aside,
                    receiver->up_y * up + receiver->up_x * aside, wanted);
}

INLINE real load_depth(const MapReceiver *receiver, __global const float *layer,
                       const GpuWindow *window, MapTexel texel)
{
    ureal left, own; /* a pair is the quicker gather */
    gather_pair((__global const uint *)layer + ROW_STRIDE(window->width), texel.index, &left, &own);
    return depth_from(receiver, as_real(own));
}

/* The depths of a texel and its neighbours. */
INLINE void load_block(const MapReceiver *receiver, __global const float *layer,
                       const GpuWindow *window, MapTexel texel, real3 rows[3])
{
    UintLanes index = {texel.index};
    real4 quads[3];
    PIN_IN_MEMORY(index);
    gather_quad_rows(layer, ROW_STRIDE(window->width), &index, quads);
#pragma unroll
    for (int row = 0; row < 3; row++)
        rows[row] = (real3){depth_from(receiver, quads[row].x), depth_from(receiver, quads[row].y),
                            depth_from(receiver, quads[row].z)};
}

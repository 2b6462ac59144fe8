/* Triangle set-up, with a triangle in each lane.
 *
 * This is homogeneous rasterisation (Olano and Greer, 1997), so no triangle is ever clipped into
 * several: the near plane bounds its box, and is a test on each pixel's depth. Two triangles get
 * exactly opposite edge equations along a shared edge, which with the fill rule gives each pixel to
 * one of them. A fused multiply-add would break that symmetry, so contraction is off. */
#pragma once

#pragma OPENCL FP_CONTRACT OFF

#include "common/geometry.h"
#include "common/gpu_raster.h"

/* Ahead of the near plane w is 1, (x, y) is the pixel and z the depth. */
typedef struct {
    real x, y, z, w;
} Corner;

typedef struct {
    Corner a, b, c;
} Triangle;

/* Transforms to world space first, not by one combined matrix, so that instances that touch in the
 * world leave no crack in the picture. */
INLINE Corner project_corner(const GpuProjection *view, __global const GpuInstance *instance,
                             __global const float *coordinates)
{
    __global const real *lanes = (__global const real *)coordinates;
    const real3 local_position = {lanes[0], lanes[CLUSTER_SIZE / LANES],
                                  lanes[2 * CLUSTER_SIZE / LANES]};
    const real3 world = add3(along_axes(instance->axes, local_position), LOAD3(instance->origin));
    const real3 d = sub3(world, LOAD3(view->origin));
    const real x = dot3(d, LOAD3(view->x)), y = dot3(d, LOAD3(view->y));
    const real distance = dot3(d, LOAD3(view->forward));
    if (!view->perspective)
        return (Corner){x + view->centre[0], y + view->centre[1], -distance, 1.0f};
    const real scale = 1.0f / max_real(distance, view->near);
    const real w = distance >= view->near ? 1.0f : distance * scale;
    return (Corner){x * scale + view->centre[0] * w, y * scale + view->centre[1] * w, scale, w};
}

/* The LANES triangles from `slot` on. */
INLINE Triangle project_triangles(const Geometry *geometry, const GpuProjection *view,
                                  __global const GpuCluster *cluster, uint slot)
{
    __global const GpuInstance *instance = geometry->instances + cluster->instance;
    __global const float *first =
        geometry->positions + (size_t)cluster->mesh_cluster * CLUSTER_FLOATS + slot;
    return (Triangle){project_corner(view, instance, first),
                      project_corner(view, instance, first + 3 * CLUSTER_SIZE),
                      project_corner(view, instance, first + 6 * CLUSTER_SIZE)};
}

INLINE void prefetch_triangles(const Geometry *geometry, __global const GpuCluster *cluster,
                               uint slot)
{
#pragma unroll
    for (int row = 0; row < CLUSTER_FLOATS; row += CLUSTER_SIZE)
        prefetch_line(geometry->positions + (size_t)cluster->mesh_cluster * CLUSTER_FLOATS + row +
                      slot);
}

INLINE Corner choose_corner(mask m, Corner a, Corner b)
{
    return (Corner){m ? a.x : b.x, m ? a.y : b.y, m ? a.z : b.z, m ? a.w : b.w};
}

INLINE Corner corner_relative_to(Corner c, real x, real y, real z)
{
    return (Corner){c.x - x * c.w, c.y - y * c.w, c.z - z * c.w, c.w};
}

INLINE real nearest_depth(Triangle t) { return max_real(t.a.z, max_real(t.b.z, t.c.z)); }
INLINE real farthest_depth(Triangle t) { return min_real(t.a.z, min_real(t.b.z, t.c.z)); }

/* Depth as a plane through the corner `anchor`. */
typedef struct {
    Corner anchor;
    real per_x, per_y;
    real area; /* only its sign has meaning: negative for counter-clockwise */
} DepthPlane;

INLINE DepthPlane depth_plane(const GpuProjection *view, Triangle t)
{
    /* A corner near or behind the eye projects far outside the picture, and a plane through it
     * loses precision. So the farthest corner is the anchor wherever depths differ fourfold or
     * more. */
    const real farthest = farthest_depth(t);
    const mask uneven = nearest_depth(t) >= min_real(4.0f * farthest, view->nearest_depth);
    if (view->perspective && any_lane(uneven)) {
        const mask b_first = uneven & (t.b.z == farthest), c_first = uneven & (t.c.z == farthest);
        t = (Triangle){choose_corner(b_first, t.b, choose_corner(c_first, t.c, t.a)),
                       choose_corner(b_first, t.c, choose_corner(c_first, t.a, t.b)),
                       choose_corner(b_first, t.a, choose_corner(c_first, t.b, t.c))};
    }
    const Corner p = corner_relative_to(t.b, t.a.x, t.a.y, t.a.z);
    const Corner q = corner_relative_to(t.c, t.a.x, t.a.y, t.a.z);
    const real area = p.x * q.y - q.x * p.y, inverse = 1.0f / area;
    return (DepthPlane){t.a, (p.z * q.y - q.z * p.y) * inverse, (p.x * q.z - q.x * p.z) * inverse,
                        area};
}

/* An edge equation, or depth: per_x * x + per_y * y + base, in pixels from a tile's first. */
typedef struct {
    real per_x, per_y, base;
} PlaneEquation;

INLINE PlaneEquation edge_equation(Corner p, Corner q, real sign)
{
    return (PlaneEquation){(p.y * q.w - q.y * p.w) * sign, (p.w * q.x - q.w * p.x) * sign,
                           (p.x * q.y - q.x * p.y) * sign};
}

/* The top-left fill rule: a pixel is inside where the edge equation exceeds this. */
INLINE real edge_threshold(PlaneEquation edge)
{
    return (edge.per_x > 0.0f) | ((edge.per_x == 0.0f) & (edge.per_y > 0.0f)) ? -FLT_MIN : 0.0f;
}

/* The same for a sample at (x, y) from the pixel's centre, by the equation's value at the centre.
 * An edge that includes its own points takes the next float down. */
INLINE real edge_threshold_at(PlaneEquation edge, float x, float y)
{
    const real on_edge = -(edge.per_x * x + edge.per_y * y);
    const real below = as_real(as_ireal(on_edge) + (on_edge > 0.0f ? (ireal)-1 : 1));
    return edge_threshold(edge) == 0.0f ? on_edge : on_edge == 0.0f ? -FLT_MIN : below;
}

/* Triangles' vertex data at the points where pixels' rays meet them. Whatever takes a Batch's
 * Triangles has a triangle in each lane; whatever takes a Hit has a pixel in each. */
#pragma once

#include "shade/batches.h"

typedef struct {
    ureal vertex[3]; /* where each corner's GpuVertex starts, in floats */
} Triangles;

INLINE Triangles find_triangles(const Geometry *geometry, const Part *part, ureal ids)
{
    const real4 numbers =
        gather_quad((__global const float *)geometry->corners,
                    triangle_numbers(part, ids, geometry->clusters[part->name].shape) * 4);
    const uint floats = sizeof(GpuVertex) / 4;
    return (Triangles){
        {as_ureal(numbers.x) * floats, as_ureal(numbers.y) * floats, as_ureal(numbers.z) * floats}};
}

typedef struct {
    real4 a, b, c;
} CornerQuads;

/* `quad` counts GpuVertex's groups of four. */
INLINE CornerQuads corner_quads(const Geometry *geometry, const Triangles *t, int quad)
{
    __global const float *table = (__global const float *)geometry->vertices + 4 * quad;
    return (CornerQuads){gather_quad(table, t->vertex[0]), gather_quad(table, t->vertex[1]),
                         gather_quad(table, t->vertex[2])};
}

/* Weights of the second and third corner; the first has the rest. */
typedef struct {
    real b, c;
} Weights;

typedef struct {
    ureal lane; /* of the pixel's triangle in its batch */
    Weights weights;
} Hit;

/* A value over each triangle: the first corner's, and the change along each edge from it. */
typedef struct {
    real first, along_b, along_c;
} Varying;

INLINE Varying varying(real a, real b, real c) { return (Varying){a, b - a, c - a}; }

INLINE real varying_step(Varying v, ureal lane, Weights w)
{
    return w.b * permute(v.along_b, lane) + w.c * permute(v.along_c, lane);
}

INLINE real varying_at(Varying v, Hit hit)
{
    return permute(v.first, hit.lane) + hit.weights.b * permute(v.along_b, hit.lane) +
           hit.weights.c * permute(v.along_c, hit.lane);
}

typedef struct {
    real3 first, along_b, along_c;
} Varying3;

INLINE Varying3 varying3(__global const float (*axes)[3], CornerQuads q)
{
    return (Varying3){along_axes(axes, xyz(q.a)), along_axes(axes, sub3(xyz(q.b), xyz(q.a))),
                      along_axes(axes, sub3(xyz(q.c), xyz(q.a)))};
}

INLINE real3 permute3(real3 v, ureal lane)
{
    return (real3){permute(v.x, lane), permute(v.y, lane), permute(v.z, lane)};
}

INLINE real3 varying3_at(const Varying3 *v, Hit hit)
{
    return add_scaled3(
        add_scaled3(permute3(v->first, hit.lane), permute3(v->along_b, hit.lane), hit.weights.b),
        permute3(v->along_c, hit.lane), hit.weights.c);
}

/* Each is x * per_x + y * per_y + z, in pixels from the cell's corner. The weights are the first
 * two over the third, which is negative for a clockwise triangle. */
typedef struct {
    real3 b, c, facing;
} WeightRamps;

INLINE real3 ramp_along(__global const GpuCamera *camera, real3 corner, real3 axis)
{
    return (real3){dot3(LOAD3(camera->per_x), axis), dot3(LOAD3(camera->per_y), axis),
                   dot3(corner, axis)};
}

/* `world` is the triangles without the instance's origin. */
INLINE WeightRamps weight_ramps(__global const GpuCamera *camera,
                                __global const GpuInstance *instance, const Varying3 *world,
                                Run run)
{
    const real3 to_eye = sub3(sub3(LOAD3(camera->eye), LOAD3(instance->origin)), world->first);
    const real3 corner =
        add_scaled3(add_scaled3(LOAD3(camera->corner), LOAD3(camera->per_x), (float)run.cell_left),
                    LOAD3(camera->per_y), (float)run.cell_top);
    const real3 back = cross3(world->along_c, world->along_b);
    if (camera->perspective)
        return (WeightRamps){ramp_along(camera, corner, cross3(world->along_c, to_eye)),
                             ramp_along(camera, corner, cross3(to_eye, world->along_b)),
                             ramp_along(camera, corner, back)};
    const real3 forward = LOAD3(camera->forward), start = add3(corner, to_eye);
    return (WeightRamps){ramp_along(camera, start, cross3(forward, world->along_c)),
                         ramp_along(camera, start, cross3(world->along_b, forward)),
                         {0.0f, 0.0f, dot3(forward, back)}};
}

/* How the weights change from one pixel to the next. */
typedef struct {
    Weights per_x, per_y;
} WeightSlopes;

/* Yields the lanes that see their triangle clockwise. */
INLINE mask hit_triangles(const WeightRamps *ramps, ureal lane, uint patch_index, Hit *hit,
                          WeightSlopes *slopes)
{
    const uint2 place = place_in_cell(patch_index);
    const real x = to_real(patch_x() + (int)place.x), y = to_real(patch_y() + (int)place.y);
    const real3 b = permute3(ramps->b, lane), c = permute3(ramps->c, lane),
                f = permute3(ramps->facing, lane);
    const real facing = f.x * x + (f.y * y + f.z), inverse = reciprocal(facing);
    Weights w;
    w.b = saturate((b.x * x + (b.y * y + b.z)) * inverse);
    w.c = clamp_real((c.x * x + (c.y * y + c.z)) * inverse, 0.0f, 1.0f - w.b);
    *hit = (Hit){lane, w};
    *slopes = (WeightSlopes){{(b.x - w.b * f.x) * inverse, (c.x - w.c * f.x) * inverse},
                             {(b.y - w.b * f.y) * inverse, (c.y - w.c * f.y) * inverse}};
    return facing < 0.0f;
}

typedef struct {
    Varying u, v;
} VaryingUv;

INLINE VaryingUv varying_uv(const CornerQuads *q, int set)
{
    return set ? (VaryingUv){varying(q->a.z, q->b.z, q->c.z), varying(q->a.w, q->b.w, q->c.w)}
               : (VaryingUv){varying(q->a.x, q->b.x, q->c.x), varying(q->a.y, q->b.y, q->c.y)};
}

INLINE Footprint footprint_at(VaryingUv uv, Hit hit, WeightSlopes s)
{
    return (Footprint){
        {varying_at(uv.u, hit), varying_at(uv.v, hit)},
        {varying_step(uv.u, hit.lane, s.per_x), varying_step(uv.v, hit.lane, s.per_x)},
        {varying_step(uv.u, hit.lane, s.per_y), varying_step(uv.v, hit.lane, s.per_y)}};
}

/* Of the half floats at `shift` in the corners' fourth words. */
INLINE Varying varying_half(const CornerQuads *q, uint shift)
{
    return varying(unpack_half(as_ureal(q->a.w) >> shift), unpack_half(as_ureal(q->b.w) >> shift),
                   unpack_half(as_ureal(q->c.w) >> shift));
}

/* For a mesh without tangents. It follows u, and the bitangent runs up the image, against v. */
INLINE real4 derived_tangent(const Varying3 *world, VaryingUv uv)
{
    const real side =
        uv.u.along_b * uv.v.along_c < uv.u.along_c * uv.v.along_b ? (real)1.0f : -1.0f;
    const real3 tangent = add_scaled3(scale3(world->along_b, -uv.v.along_c * side), world->along_c,
                                      uv.v.along_b * side);
    return (real4){tangent.x, tangent.y, tangent.z, side};
}

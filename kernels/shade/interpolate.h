/* Attribute interpolation for the visibility buffer. A pixel's barycentrics come from intersecting
 * its ray with its triangle. A Varying has a batch's triangle in each lane, and a Fragment a
 * pixel. */
#pragma once

#include "shade/batches.h"

typedef struct {
    ureal vertex[3]; /* where each corner's GpuVertex starts, in floats */
} Triangles;

INLINE Triangles find_triangles(const Geometry *geometry, const Submesh *submesh, ureal ids)
{
    const real4 numbers = gather_quad(
        (__global const float *)geometry->corners,
        triangle_numbers(submesh, ids, geometry->clusters[submesh->first_cluster].mesh_cluster) *
            4);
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

/* The weights of the second and third corner; the first has the rest. */
typedef struct {
    real b, c;
} Barycentrics;

typedef struct {
    ureal lane; /* of the pixel's triangle in its batch */
    Barycentrics weights;
} Fragment;

/* A value over each triangle: the first corner's, and the change along each edge from it. */
typedef struct {
    real first, along_b, along_c;
} Varying;

INLINE Varying varying(real a, real b, real c) { return (Varying){a, b - a, c - a}; }

INLINE real varying_step(Varying v, ureal lane, Barycentrics w)
{
    return w.b * permute(v.along_b, lane) + w.c * permute(v.along_c, lane);
}

INLINE real varying_at(Varying v, Fragment fragment)
{
    return permute(v.first, fragment.lane) +
           fragment.weights.b * permute(v.along_b, fragment.lane) +
           fragment.weights.c * permute(v.along_c, fragment.lane);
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

INLINE real3 varying3_at(const Varying3 *v, Fragment fragment)
{
    return add_scaled3(add_scaled3(permute3(v->first, fragment.lane),
                                   permute3(v->along_b, fragment.lane), fragment.weights.b),
                       permute3(v->along_c, fragment.lane), fragment.weights.c);
}

INLINE real3 varying3_step(const Varying3 *v, ureal lane, Barycentrics w)
{
    return add_scaled3(scale3(permute3(v->along_b, lane), w.b), permute3(v->along_c, lane), w.c);
}

/* Three plane equations (per x, per y, constant), in pixels from the cell's corner. The
 * barycentrics are `b` and `c` over `facing`, which is negative for a clockwise triangle. */
typedef struct {
    real3 b, c, facing;
} BarycentricEquations;

INLINE real3 equation_along(__global const GpuCamera *camera, real3 corner, real3 axis)
{
    return (real3){dot3(LOAD3(camera->per_x), axis), dot3(LOAD3(camera->per_y), axis),
                   dot3(corner, axis)};
}

/* The Moller-Trumbore determinants, which are linear in the pixel. `world` is the triangles in
 * world space, less the instance's origin. */
INLINE BarycentricEquations barycentric_equations(__global const GpuCamera *camera,
                                                  __global const GpuInstance *instance,
                                                  const Varying3 *world, Run run)
{
    const real3 to_eye = sub3(sub3(LOAD3(camera->eye), LOAD3(instance->origin)), world->first);
    const real3 corner =
        add_scaled3(add_scaled3(LOAD3(camera->corner), LOAD3(camera->per_x), (float)run.cell_left),
                    LOAD3(camera->per_y), (float)run.cell_top);
    const real3 back = cross3(world->along_c, world->along_b);
    if (camera->perspective)
        return (BarycentricEquations){
            equation_along(camera, corner, cross3(world->along_c, to_eye)),
            equation_along(camera, corner, cross3(to_eye, world->along_b)),
            equation_along(camera, corner, back)};
    const real3 forward = LOAD3(camera->forward), start = add3(corner, to_eye);
    return (BarycentricEquations){equation_along(camera, start, cross3(forward, world->along_c)),
                                  equation_along(camera, start, cross3(world->along_b, forward)),
                                  {0.0f, 0.0f, dot3(forward, back)}};
}

/* The screen-space derivatives of the barycentrics. */
typedef struct {
    Barycentrics per_x, per_y;
} BarycentricSlopes;

/* Returns the lanes that see their triangle clockwise. */
INLINE mask make_fragments(const BarycentricEquations *equations, ureal lane, Run run, uint i,
                           Fragment *fragment, BarycentricSlopes *slopes)
{
    const Patch patch = patch_of(run, i);
    const real x = patch.x - (float)(int)run.cell_left, y = patch.y - (float)(int)run.cell_top;
    const real3 b = permute3(equations->b, lane), c = permute3(equations->c, lane),
                f = permute3(equations->facing, lane);
    const real facing = f.x * x + (f.y * y + f.z), inverse = reciprocal(facing);
    Barycentrics w;
    w.b = saturate((b.x * x + (b.y * y + b.z)) * inverse);
    w.c = clamp_real((c.x * x + (c.y * y + c.z)) * inverse, 0.0f, 1.0f - w.b);
    *fragment = (Fragment){lane, w};
    *slopes = (BarycentricSlopes){{(b.x - w.b * f.x) * inverse, (c.x - w.c * f.x) * inverse},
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

INLINE Footprint footprint_at(VaryingUv uv, Fragment fragment, BarycentricSlopes s)
{
    return (Footprint){
        {varying_at(uv.u, fragment), varying_at(uv.v, fragment)},
        {varying_step(uv.u, fragment.lane, s.per_x), varying_step(uv.v, fragment.lane, s.per_x)},
        {varying_step(uv.u, fragment.lane, s.per_y), varying_step(uv.v, fragment.lane, s.per_y)}};
}

/* Of the half floats at `shift` in the corners' fourth words. */
INLINE Varying varying_half(const CornerQuads *q, uint shift)
{
    return varying(unpack_half(as_ureal(q->a.w) >> shift), unpack_half(as_ureal(q->b.w) >> shift),
                   unpack_half(as_ureal(q->c.w) >> shift));
}

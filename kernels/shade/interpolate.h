/* A triangle's vertex data at the point where a pixel's ray meets it. */
#pragma once

#include "shade/parts.h"

/* Weights of the second and third corner; the first has the rest. */
typedef struct {
    real b, c;
} Weights;

INLINE real weigh(Weights w, real a, real b, real c) { return a + w.b * (b - a) + w.c * (c - a); }

INLINE real3 weigh3(Weights w, real3 a, real3 b, real3 c)
{
    return (real3){weigh(w, a.x, b.x, c.x), weigh(w, a.y, b.y, c.y), weigh(w, a.z, b.z, c.z)};
}

typedef struct {
    real4 a, b, c;
} CornerQuads;

/* `quad` counts GpuVertex's groups of four. */
INLINE CornerQuads corner_quads(const Geometry *geometry, const Triangles *t, int quad)
{
    __global const float *table = (__global const float *)geometry->vertices + 4 * quad;
    if (t->is_uniform)
        return (CornerQuads){fetch_quad(true, table, t->vertex[0]),
                             fetch_quad(true, table, t->vertex[1]),
                             fetch_quad(true, table, t->vertex[2])};
    return (CornerQuads){gather_quad(table, t->vertex[0]), gather_quad(table, t->vertex[1]),
                         gather_quad(table, t->vertex[2])};
}

typedef struct {
    Weights weights, per_x, per_y;
    mask from_behind;
} Hit;

INLINE Hit hit_triangles(const Geometry *geometry, __global const GpuCamera *camera,
                         __global const GpuInstance *instance, const Triangles *t, PixelRay ray)
{
    const CornerQuads p = corner_quads(geometry, t, 0);
    const real3 edge_b = along_axes(instance->axes, sub3(xyz(p.b), xyz(p.a)));
    const real3 edge_c = along_axes(instance->axes, sub3(xyz(p.c), xyz(p.a)));
    const real3 first = add3(along_axes(instance->axes, xyz(p.a)),
                             sub3(LOAD3(instance->origin), LOAD3(camera->eye)));

    /* Seen along the ray, an offset dotted with these gives its weights. */
    const real3 across_b = cross3(ray.direction, edge_c), across_c = cross3(edge_b, ray.direction);
    const real facing = dot3(edge_b, across_b), inverse = 1.0f / facing;
    const real3 offset = sub3(ray.start, first);
    Hit hit;
    hit.weights.b = saturate(dot3(offset, across_b) * inverse);
    hit.weights.c = clamped(dot3(offset, across_c) * inverse, 0.0f, 1.0f - hit.weights.b);
    real spread = inverse;
    if (camera->perspective)
        spread *=
            dot3(add_scaled3(add_scaled3(first, edge_b, hit.weights.b), edge_c, hit.weights.c),
                 LOAD3(camera->forward));
    hit.per_x = (Weights){dot3(LOAD3(camera->per_x), across_b) * spread,
                          dot3(LOAD3(camera->per_x), across_c) * spread};
    hit.per_y = (Weights){dot3(LOAD3(camera->per_y), across_b) * spread,
                          dot3(LOAD3(camera->per_y), across_c) * spread};
    hit.from_behind = (instance->mirrored ? -facing : facing) < 0.0f;
    return hit;
}

typedef struct {
    TexCoord first, along_b,
        along_c; /* the first corner's, and the change along each edge from it */
} TriangleUv;

INLINE TriangleUv triangle_uv(const Geometry *geometry, const Triangles *t, int set)
{
    const CornerQuads q = corner_quads(geometry, t, 3);
    const TexCoord a = {set ? q.a.z : q.a.x, set ? q.a.w : q.a.y},
                   b = {set ? q.b.z : q.b.x, set ? q.b.w : q.b.y},
                   c = {set ? q.c.z : q.c.x, set ? q.c.w : q.c.y};
    return (TriangleUv){a, {b.u - a.u, b.v - a.v}, {c.u - a.u, c.v - a.v}};
}

INLINE TexCoord uv_step(const TriangleUv *uv, Weights w)
{
    return (TexCoord){w.b * uv->along_b.u + w.c * uv->along_c.u,
                      w.b * uv->along_b.v + w.c * uv->along_c.v};
}

INLINE Footprint hit_footprint(const Geometry *geometry, const Triangles *t, const Hit *hit,
                               int set)
{
    const TriangleUv uv = triangle_uv(geometry, t, set);
    const TexCoord step = uv_step(&uv, hit->weights);
    return (Footprint){{uv.first.u + step.u, uv.first.v + step.v},
                       uv_step(&uv, hit->per_x),
                       uv_step(&uv, hit->per_y)};
}

/* The front's: smooth and unit. */
INLINE real3 hit_normal(const Geometry *geometry, __global const GpuInstance *instance,
                        const Triangles *t, Weights w)
{
    const CornerQuads n = corner_quads(geometry, t, 1);
    return normalize3(along_axes(instance->normal_axes, weigh3(w, xyz(n.a), xyz(n.b), xyz(n.c))));
}

INLINE real weigh_halves(Weights w, real a, real b, real c, uint shift)
{
    return weigh(w, unpack_half(as_ureal(a) >> shift), unpack_half(as_ureal(b) >> shift),
                 unpack_half(as_ureal(c) >> shift));
}

INLINE real4 hit_color(const Geometry *geometry, const Triangles *t, Weights w)
{
    const CornerQuads p = corner_quads(geometry, t, 0), n = corner_quads(geometry, t, 1);
    return (real4){
        weigh_halves(w, p.a.w, p.b.w, p.c.w, 0), weigh_halves(w, p.a.w, p.b.w, p.c.w, 16),
        weigh_halves(w, n.a.w, n.b.w, n.c.w, 0), weigh_halves(w, n.a.w, n.b.w, n.c.w, 16)};
}

/* The unit tangent, and in w the side on which the bitangent lies. */
INLINE real4 hit_tangent(const Geometry *geometry, __global const GpuInstance *instance,
                         const Triangles *t, Weights w, real3 normal, int uv_set)
{
    const CornerQuads q = corner_quads(geometry, t, instance->has_tangents ? 2 : 0);
    real3 tangent;
    real side;
    if (instance->has_tangents) {
        tangent = weigh3(w, xyz(q.a), xyz(q.b), xyz(q.c));
        side = q.a.w;
    } else {
        /* The tangent follows u, and the bitangent runs up the image, against v. */
        const TriangleUv uv = triangle_uv(geometry, t, uv_set);
        side = uv.along_b.u * uv.along_c.v < uv.along_c.u * uv.along_b.v ? (real)1.0f : -1.0f;
        tangent = add_scaled3(scale3(sub3(xyz(q.b), xyz(q.a)), -uv.along_c.v * side),
                              sub3(xyz(q.c), xyz(q.a)), uv.along_b.v * side);
    }
    tangent = along_axes(instance->axes, tangent);
    tangent = normalize3(add_scaled3(tangent, normal, -dot3(tangent, normal)));
    return (real4){tangent.x, tangent.y, tangent.z, instance->mirrored ? -side : side};
}

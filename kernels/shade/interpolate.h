/* A triangle's vertex data at the point where a pixel's ray meets it. */
#pragma once

#include "common/geometry.h"
#include "shade/camera.h"

/* Pixels that show one instance and one material. The other lanes repeat one of its triangles. */
typedef struct {
    __global const GpuInstance *instance;
    __global const GpuMaterial *material;
    ureal shape_slot, chart_slot; /* a cluster's shape times CLUSTER_SIZE, plus the slot */
    bool one_triangle;
    mask pixels;
} Part;

/* The part that the first pending lane shows. */
INLINE Part next_part(const Geometry *geometry, ureal ids, mask pending)
{
    const uint id = first_where(ids, pending);
    __global const GpuCluster *cluster = geometry->clusters + id / CLUSTER_SIZE;
    Part part;
    part.instance = geometry->instances + cluster->instance;
    part.material = geometry->materials + cluster->material;
    part.pixels = pending;
    ids = pending ? ids : id;
    if (any_lane((ids ^ id) >= CLUSTER_SIZE)) {
        const ureal words = ids / CLUSTER_SIZE * (uint)(sizeof(GpuCluster) / 4);
        part.pixels &= gather_uint(&geometry->clusters->part, words) == cluster->part;
        ids = part.pixels ? ids : id;
    }
    part.one_triangle = all_lanes(ids == id);
    /* An instance's clusters lie in the same order as its mesh's. */
    const ureal from_cluster = ids - id / CLUSTER_SIZE * CLUSTER_SIZE;
    part.shape_slot = from_cluster + cluster->shape * CLUSTER_SIZE;
    part.chart_slot = from_cluster + cluster->chart_shape * CLUSTER_SIZE;
    return part;
}

/* Most patches show a single triangle, and need no gathering. */
INLINE real4 fetch_quad(const Part *part, __global const float *table, ureal index)
{
    if (!part->one_triangle)
        return gather_quad(table, index);
    __global const float *quad = table + FIRST_LANE(index);
    return (real4){quad[0], quad[1], quad[2], quad[3]};
}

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
    TexCoord at, per_x, per_y;
    TexCoord along_b, along_c; /* the change along each edge from the first corner */
} UvField;

typedef struct {
    ureal vertex[3];      /* where each corner's GpuVertex starts, in floats */
    real3 edge_b, edge_c; /* in the world, from the first corner */
    Weights weights, per_x, per_y;
    real3 normal; /* the front's: smooth and unit */
    mask from_behind;
    UvField uv;
} Hit;

INLINE TexCoord uv_step(const UvField *field, Weights w)
{
    return (TexCoord){w.b * field->along_b.u + w.c * field->along_c.u,
                      w.b * field->along_b.v + w.c * field->along_c.v};
}

INLINE UvField uv_field(const Hit *hit, TexCoord a, TexCoord b, TexCoord c)
{
    UvField field;
    field.along_b = (TexCoord){b.u - a.u, b.v - a.v};
    field.along_c = (TexCoord){c.u - a.u, c.v - a.v};
    const TexCoord step = uv_step(&field, hit->weights);
    field.at = (TexCoord){a.u + step.u, a.v + step.v};
    field.per_x = uv_step(&field, hit->per_x);
    field.per_y = uv_step(&field, hit->per_y);
    return field;
}

typedef struct {
    real4 a, b, c;
} CornerQuads;

/* `quad` counts GpuVertex's groups of four. */
INLINE CornerQuads corner_quads(const Geometry *geometry, const Part *part, const Hit *hit,
                                int quad)
{
    __global const float *table = (__global const float *)geometry->vertices + 4 * quad;
    return (CornerQuads){fetch_quad(part, table, hit->vertex[0]),
                         fetch_quad(part, table, hit->vertex[1]),
                         fetch_quad(part, table, hit->vertex[2])};
}

INLINE Hit hit_part(const Geometry *geometry, __global const GpuCamera *camera, const Part *part,
                    PixelRay ray)
{
    Hit hit;
    const ureal corner = part->shape_slot + (part->shape_slot & ~(CLUSTER_SIZE - 1u)) * 2;
#pragma unroll
    for (int i = 0; i < 3; i++) {
        __global const uint *numbers = geometry->corners + i * CLUSTER_SIZE;
        hit.vertex[i] = (part->one_triangle ? (ureal)numbers[FIRST_LANE(corner)]
                                            : gather_uint(numbers, corner)) *
                        (uint)(sizeof(GpuVertex) / 4);
    }
    __global const GpuInstance *instance = part->instance;
    const CornerQuads p = corner_quads(geometry, part, &hit, 0);
    hit.edge_b = along_axes(instance->axes, sub3(xyz(p.b), xyz(p.a)));
    hit.edge_c = along_axes(instance->axes, sub3(xyz(p.c), xyz(p.a)));
    const real3 first = add3(along_axes(instance->axes, xyz(p.a)),
                             sub3(LOAD3(instance->origin), LOAD3(camera->eye)));

    /* Seen along the ray, an offset dotted with these gives its weights. */
    const real3 across_b = cross3(ray.direction, hit.edge_c),
                across_c = cross3(hit.edge_b, ray.direction);
    const real facing = dot3(hit.edge_b, across_b), inverse = 1.0f / facing;
    const real3 offset = sub3(ray.start, first);
    hit.weights.b = saturate(dot3(offset, across_b) * inverse);
    hit.weights.c = clamped(dot3(offset, across_c) * inverse, 0.0f, 1.0f - hit.weights.b);
    real spread = inverse;
    if (camera->perspective)
        spread *= dot3(
            add_scaled3(add_scaled3(first, hit.edge_b, hit.weights.b), hit.edge_c, hit.weights.c),
            LOAD3(camera->forward));
    hit.per_x = (Weights){dot3(LOAD3(camera->per_x), across_b) * spread,
                          dot3(LOAD3(camera->per_x), across_c) * spread};
    hit.per_y = (Weights){dot3(LOAD3(camera->per_y), across_b) * spread,
                          dot3(LOAD3(camera->per_y), across_c) * spread};
    hit.from_behind = (instance->mirrored ? -facing : facing) < 0.0f;

    const CornerQuads n = corner_quads(geometry, part, &hit, 1);
    hit.normal = normalize3(
        along_axes(instance->normal_axes, weigh3(hit.weights, xyz(n.a), xyz(n.b), xyz(n.c))));
    hit.uv = uv_field(&hit, (TexCoord){p.a.w, n.a.w}, (TexCoord){p.b.w, n.b.w},
                      (TexCoord){p.c.w, n.c.w});
    return hit;
}

INLINE UvField hit_second_uv(const Geometry *geometry, const Part *part, const Hit *hit)
{
    const CornerQuads q = corner_quads(geometry, part, hit, 3);
    return uv_field(hit, (TexCoord){q.a.x, q.a.y}, (TexCoord){q.b.x, q.b.y},
                    (TexCoord){q.c.x, q.c.y});
}

INLINE real weigh_halves(Weights w, real a, real b, real c, uint shift)
{
    return weigh(w, unpack_half(as_ureal(a) >> shift), unpack_half(as_ureal(b) >> shift),
                 unpack_half(as_ureal(c) >> shift));
}

INLINE real4 hit_color(const Geometry *geometry, const Part *part, const Hit *hit)
{
    const CornerQuads q = corner_quads(geometry, part, hit, 3);
    const Weights w = hit->weights;
    return (real4){
        weigh_halves(w, q.a.z, q.b.z, q.c.z, 0), weigh_halves(w, q.a.z, q.b.z, q.c.z, 16),
        weigh_halves(w, q.a.w, q.b.w, q.c.w, 0), weigh_halves(w, q.a.w, q.b.w, q.c.w, 16)};
}

/* The unit tangent, and in w the side on which the bitangent lies. */
INLINE real4 hit_tangent(const Geometry *geometry, const Part *part, const Hit *hit,
                         const UvField *uv)
{
    real3 tangent;
    real side;
    if (part->instance->has_tangents) {
        const CornerQuads t = corner_quads(geometry, part, hit, 2);
        tangent =
            along_axes(part->instance->axes, weigh3(hit->weights, xyz(t.a), xyz(t.b), xyz(t.c)));
        side = part->instance->mirrored ? -t.a.w : t.a.w;
    } else {
        /* The tangent follows u, and the bitangent runs up the image, against v. */
        const real area = uv->along_b.u * uv->along_c.v - uv->along_c.u * uv->along_b.v;
        const real sign = area < 0.0f ? (real)-1.0f : 1.0f;
        tangent = add_scaled3(scale3(hit->edge_b, uv->along_c.v * sign), hit->edge_c,
                              -uv->along_b.v * sign);
        side = part->instance->mirrored ? sign : -sign;
    }
    tangent = normalize3(add_scaled3(tangent, hit->normal, -dot3(tangent, hit->normal)));
    return (real4){tangent.x, tangent.y, tangent.z, side};
}

/* A ray against one node or leaf of the BVH, whose boxes or triangles are the lanes of a vector.
 * BVH_WIDTH is a build option. */
#pragma once

#include "trace/material.h"
#include "trace/sampling.h"

#ifndef BVH_WIDTH
#define BVH_WIDTH 8
#endif

typedef JOIN(float, BVH_WIDTH) Row;
typedef JOIN(int, BVH_WIDTH) RowMask;
#define as_row JOIN(as_float, BVH_WIDTH)
#define as_row_mask JOIN(as_int, BVH_WIDTH)

typedef union {
    Row all;
    float column[BVH_WIDTH];
} Columns;

typedef struct {
    float3 origin, direction; /* unit */
    float length;
} Ray;

/* Longer than any scene, yet safe to multiply. */
#define FAR 1e18f

INLINE Ray ray_between(float3 from, float3 to)
{
    const float length = length3f(to - from);
    return (Ray){from, (to - from) / length, length};
}

/* A ray with NaN in it could enter the boxes of unused children, so it must not be traced. */
INLINE bool ray_is_valid(Ray ray)
{
    return abs_real(dot3f(ray.origin, ray.direction)) < INFINITY && ray.length > 0.0f;
}

typedef struct {
    SurfacePoint point;
    float distance;
    bool back, emits, is_cutout, is_glass;
} Hit;

INLINE Hit no_hit(Ray ray)
{
    return (Hit){{FLATTENED, NO_TRIANGLE, (float2)0.0f}, ray.length, false, false, false, false};
}

INLINE bool is_miss(Hit hit) { return hit.point.triangle == NO_TRIANGLE; }

enum { FRONT_FACES = 1, BACK_FACES = 2 };

INLINE uint faces_of(Hit hit) { return hit.back ? BACK_FACES : FRONT_FACES; }

/* The surfaces that a shadow ray ignores. */
typedef struct {
    uint flags; /* those with any of these TRIANGLE_ flags */
    uint chart; /* those of this chart, unless 0 */
    uint faces; /* those that it meets from these sides */
} RayFilter;

INLINE uint row_bits(RowMask m)
{
#if BVH_WIDTH == 8 && defined(__AVX__)
    return __builtin_ia32_movmskps256(as_float8(m));
#else
#if BVH_WIDTH == 8
    const int4 bits = (m.lo & (int4)(1, 2, 4, 8)) | (m.hi & (int4)(16, 32, 64, 128));
#else
    const int4 bits = m & (int4)(1, 2, 4, 8);
#endif
    return bits.x | bits.y | bits.z | bits.w;
#endif
}

/* Clears the lowest set bit and returns its place. */
INLINE uint take_lowest(uint *bits)
{
    const uint lowest = lowest_bit(*bits);
    *bits &= *bits - 1;
    return lowest;
}

INLINE Row row_abs(Row a) { return as_row(as_row_mask(a) & 0x7fffffff); }

INLINE uint row_word(__global const Row *rows, uint row, uint column)
{
    return ((__global const uint *)(rows + row))[column];
}

/* Floats compared as integers, which takes fewer cycles. That misorders two negative values only,
 * and the slab test does not care which of those it keeps. */
INLINE RowMask row_max(RowMask a, RowMask b) { return a > b ? a : b; }
INLINE RowMask row_min(RowMask a, RowMask b) { return a < b ? a : b; }

/* A ray in one instance's space, ready for the tests. Its direction is scaled with the instance, so
 * that distances along it are the world's. */
typedef struct {
    float3 origin, direction;
    float3 inverse, start; /* a plane at p is met at p * inverse + start */
    uint near[3],
        far[3]; /* in a node, the byte offsets of the planes that it meets first and last */
    uint instance;
    float3 error_weights; /* how an offset along each axis adds to the triangle test's error */
} LocalRay;

/* Field by field: in an unrolled loop, rusticl 22.3 gives whole structs stale values. */
INLINE void enter_space(const TraceScene *scene, const Ray *ray, uint instance, LocalRay *out)
{
    float3 origin = ray->origin, direction = ray->direction;
    out->instance = instance;
    out->error_weights = 1.0f;
    if (is_instanced(instance)) {
        __global const float(*rows)[3] = scene->instances[instance].to_object;
        const float3 x = FLOAT3(rows[0]), y = FLOAT3(rows[1]), z = FLOAT3(rows[2]);
        const float3 offset = origin - FLOAT3(scene->instances[instance].origin);
        origin = (float3)(dot3f(x, offset), dot3f(y, offset), dot3f(z, offset));
        direction = (float3)(dot3f(x, direction), dot3f(y, direction), dot3f(z, direction));
        /* A cross product pairs each axis with the other two. The transform's rounding doubles it.
         */
        out->error_weights = 2.0f * (fabs(direction).yzx + fabs(direction).zxy);
    }
    const float3 d = fabs(direction) < 1e-18f ? (float3)1e-18f : direction;
    const uint size = sizeof(Row);
    const uint3 near = ((uint3)(0, 2, 4) + (as_uint3(d) >> 31)) * size, far = near ^ size;
    out->origin = origin;
    out->direction = direction;
    out->inverse = 1.0f / d;
    out->start = -origin * out->inverse;
    out->near[0] = near.x, out->near[1] = near.y, out->near[2] = near.z;
    out->far[0] = far.x, out->far[1] = far.y, out->far[2] = far.z;
}

/* The slab test. Set for each child whose box the ray enters within `length`. */
INLINE RowMask intersect_boxes(__global const Row *node, const LocalRay *ray, float length,
                               Columns *entries)
{
#define PLANE(offset, axis)                                                                        \
    as_row_mask(*(__global const Row *)((__global const char *)node + ray->offset) *               \
                    ray->inverse.axis +                                                            \
                ray->start.axis)
    const RowMask entry =
        row_max(row_max(PLANE(near[0], x), PLANE(near[1], y)), row_max(PLANE(near[2], z), 0));
    const RowMask exit = row_min(row_min(PLANE(far[0], x), PLANE(far[1], y)),
                                 row_min(PLANE(far[2], z), as_int(length)));
#undef PLANE
    entries->all = as_row(entry);
    /* The boxes' padding and these 6 ulps cover the rounding above. */
    return entry - 6 < exit;
}

/* Each is still to be divided by the magnitude of the determinant, which is negative from behind.
 */
typedef struct {
    Columns distance, u, v, determinant;
} LeafHits;

/* Moeller and Trumbore's test; returns a bit per triangle that is hit. Each is widened by the
 * largest rounding error, so that no ray slips between two that share an edge. */
INLINE uint intersect_triangles(__global const Row *leaf, const LocalRay *ray, float length,
                                LeafHits *hits)
{
    prefetch_line(leaf + BVH_REFERENCE_ROW);
    const float3 o = ray->origin, d = ray->direction;
    const Row sx = o.x - leaf[0], sy = o.y - leaf[1], sz = o.z - leaf[2];
    const Row ax = leaf[3], ay = leaf[4], az = leaf[5], bx = leaf[6], by = leaf[7], bz = leaf[8];
    const Row nx = ay * bz - az * by, ny = az * bx - ax * bz, nz = ax * by - ay * bx;
    const Row rx = sy * d.z - sz * d.y, ry = sz * d.x - sx * d.z, rz = sx * d.y - sy * d.x;
    const Row determinant = -(nx * d.x + ny * d.y + nz * d.z), size = row_abs(determinant);
    const RowMask sign = as_row_mask(determinant) & (int)0x80000000;
    const Row u = as_row(as_row_mask(rx * bx + ry * by + rz * bz) ^ sign);
    const Row v = as_row(as_row_mask(-(rx * ax + ry * ay + rz * az)) ^ sign);
    const Row t = as_row(as_row_mask(sx * nx + sy * ny + sz * nz) ^ sign);
    const float3 w = HAS_INSTANCES ? ray->error_weights : 1.0f;
    const Row error =
        leaf[BVH_ERROR_ROW] * (row_abs(sx) * w.x + row_abs(sy) * w.y + row_abs(sz) * w.z);
    hits->distance.all = t;
    hits->u.all = u;
    hits->v.all = v;
    hits->determinant.all = determinant;
    return row_bits((u >= -error) & (v >= -error) & (u + v <= size + error) & (t > 0.0f) &
                    (t < size * length));
}

INLINE uint leaf_reference(const TraceScene *scene, __global const Row *leaf, uint column,
                           uint instance)
{
    const uint reference = row_word(leaf, BVH_REFERENCE_ROW, column);
    if (!is_instanced(instance))
        return reference;
    return (reference & scene->instances[instance].kept_flags) |
           scene->instances[instance].added_flags;
}

INLINE Hit leaf_hit(const LeafHits *hits, uint column, uint instance, uint reference)
{
    const float determinant = hits->determinant.column[column],
                scale = 1.0f / abs_real(determinant);
    return (Hit){{instance, reference & TRIANGLE_INDEX,
                  (float2)(hits->u.column[column], hits->v.column[column]) * scale},
                 hits->distance.column[column] * scale,
                 determinant < 0.0f,
                 (reference & TRIANGLE_EMITS) != 0,
                 (reference & TRIANGLE_CUTOUT) != 0,
                 HAS_GLASS && (reference & TRIANGLE_GLASS) != 0};
}

/* Stochastic transparency, by a hash of the ray and the triangle. */
INLINE bool passes_through(const TraceScene *scene, Ray ray, SurfacePoint point)
{
    if (scene->stops_at_blended && material_at(scene, point)->alpha_mode == ALPHA_BLEND)
        return false;
    uint state =
        mix_pair(as_uint(ray.direction.x) ^ as_uint(ray.origin.y),
                 as_uint(ray.direction.z) + as_uint(ray.origin.x) + primitive_of(scene, point));
    return random_next(&state) >= coverage_at(scene, point);
}

INLINE bool is_culled(const TraceScene *scene, Hit hit)
{
    return scene->culls_back_faces && hit.back && !material_at(scene, hit.point)->double_sided;
}

/* Hits on glass within this share of their distance are one surface: triangles overlap a little at
 * a shared edge, and a pane may be modelled from both sides. */
#define SAME_GLASS 0x1p-18f

/* `bits` are what intersect_triangles returned, here and in leaf_transmittance. Glass up to the
 * distance `passed` is ignored. */
INLINE void keep_closest(const TraceScene *scene, __global const Row *leaf, const LeafHits *hits,
                         uint bits, uint instance, const Ray *ray, float passed, Hit *closest)
{
    while (bits) {
        const uint column = take_lowest(&bits);
        const Hit hit =
            leaf_hit(hits, column, instance, leaf_reference(scene, leaf, column, instance));
        if (hit.distance < closest->distance && !is_culled(scene, hit) &&
            !(hit.is_cutout && ((hit.is_glass && hit.distance <= passed * (1.0f + SAME_GLASS)) ||
                                passes_through(scene, *ray, hit.point))))
            *closest = hit;
    }
}

/* Glass counts as clear in the result, and multiplies `tint` instead. */
INLINE float leaf_transmittance(const TraceScene *scene, __global const Row *leaf,
                                const LeafHits *hits, uint bits, uint instance, const Ray *ray,
                                const RayFilter *filter, float3 *tint)
{
    float transmittance = 1.0f, last_glass = 0.0f;
    while (bits && transmittance > 0.0f) {
        const uint column = take_lowest(&bits);
        const uint reference = leaf_reference(scene, leaf, column, instance);
        const Hit hit = leaf_hit(hits, column, instance, reference);
        if ((reference & filter->flags) || (filter->faces & faces_of(hit)) ||
            (filter->chart && chart_at(scene, hit.point) == filter->chart))
            continue;
        const float coverage = hit.is_cutout ? coverage_at(scene, hit.point) : 1.0f;
        if (!hit.is_glass) {
            transmittance *= 1.0f - coverage;
        } else if (abs_real(hit.distance - last_glass) > SAME_GLASS * hit.distance) {
            *tint *=
                1.0f - coverage + transmittance_at(scene, hit.point, ray->direction) * coverage;
            last_glass = hit.distance;
        }
    }
    return transmittance;
}

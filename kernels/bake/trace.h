/* Rays through the BVH, one at a time, with a node's boxes or a leaf's triangles in the lanes of a
 * vector. BVH_WIDTH is a build option. */
#pragma once

#include "bake/paint.h"
#include "bake/sampling.h"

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

typedef struct {
    Spot spot; /* its triangle is NO_TRIANGLE for a miss */
    float distance;
    bool back, emits, is_cutout;
} Hit;

enum { FRONT_FACES = 1, BACK_FACES = 2 };

/* Which surfaces a ray that asks only "is anything there?" passes through. */
typedef struct {
    uint flags; /* those with any of these TRIANGLE_ flags */
    uint chart; /* those of this chart, unless 0 */
    uint faces; /* those that it meets from these sides */
} Passage;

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

INLINE uint take_lowest(uint *bits)
{
#ifdef __AVX__
    const uint lowest = __builtin_ctz(*bits);
#else
    const uint lowest = lowest_bit(*bits);
#endif
    *bits &= *bits - 1;
    return lowest;
}

INLINE Row row_abs(Row a) { return as_row(as_row_mask(a) & 0x7fffffff); }

/* Compared as integers, which takes fewer cycles. That misorders two negative values only, and a
 * box test does not care which of those it keeps. */
INLINE RowMask later(RowMask a, RowMask b) { return a > b ? a : b; }
INLINE RowMask sooner(RowMask a, RowMask b) { return a < b ? a : b; }

typedef struct {
    float3 inverse, start; /* a plane at p is met at p * inverse + start */
    uint entry[3],
        exit[3]; /* in a node, the bytes before the planes that it meets first and last */
} BoxRay;

INLINE BoxRay box_ray(Ray ray)
{
    const float3 d = fabs(ray.direction) < 1e-18f ? (float3)1e-18f : ray.direction;
    const float3 inverse = 1.0f / d;
    const uint size = sizeof(Row);
    const uint3 entry = ((uint3)(0, 2, 4) + (as_uint3(d) >> 31)) * size, exit = entry ^ size;
    return (BoxRay){
        inverse, -ray.origin * inverse, {entry.x, entry.y, entry.z}, {exit.x, exit.y, exit.z}};
}

/* Set for each child whose box the ray enters within `length`. */
INLINE RowMask box_entries(__global const Row *node, const BoxRay *ray, float length,
                           Columns *entries)
{
#define PLANE(offset, axis)                                                                        \
    as_row_mask(*(__global const Row *)((__global const char *)node + ray->offset) *               \
                    ray->inverse.axis +                                                            \
                ray->start.axis)
    const RowMask entry =
        later(later(PLANE(entry[0], x), PLANE(entry[1], y)), later(PLANE(entry[2], z), 0));
    const RowMask exit = sooner(sooner(PLANE(exit[0], x), PLANE(exit[1], y)),
                                sooner(PLANE(exit[2], z), as_int(length)));
#undef PLANE
    entries->all = as_row(entry);
    /* The boxes' padding and a few units in the last place cover the rounding above. */
    return entry - 6 < exit;
}

/* Each is still to be divided by the magnitude of `facing`, which is negative from behind. */
typedef struct {
    Columns distance, u, v, facing;
} LeafHits;

/* Moeller and Trumbore's test. Every triangle is widened by the largest rounding error, so that no
 * ray slips between two that share an edge. */
INLINE uint meet_triangles(__global const Row *leaf, Ray ray, LeafHits *hits)
{
    prefetch_line(leaf + BVH_REFERENCE_ROW);
    const float3 d = ray.direction;
    const Row sx = ray.origin.x - leaf[0], sy = ray.origin.y - leaf[1], sz = ray.origin.z - leaf[2];
    const Row ax = leaf[3], ay = leaf[4], az = leaf[5], bx = leaf[6], by = leaf[7], bz = leaf[8];
    const Row nx = ay * bz - az * by, ny = az * bx - ax * bz, nz = ax * by - ay * bx;
    const Row rx = sy * d.z - sz * d.y, ry = sz * d.x - sx * d.z, rz = sx * d.y - sy * d.x;
    const Row facing = -(nx * d.x + ny * d.y + nz * d.z), size = row_abs(facing);
    const RowMask sign = as_row_mask(facing) & (int)0x80000000;
    const Row u = as_row(as_row_mask(rx * bx + ry * by + rz * bz) ^ sign);
    const Row v = as_row(as_row_mask(-(rx * ax + ry * ay + rz * az)) ^ sign);
    const Row t = as_row(as_row_mask(sx * nx + sy * ny + sz * nz) ^ sign);
    const Row slack = leaf[BVH_SLACK_ROW] * (row_abs(sx) + row_abs(sy) + row_abs(sz));
    hits->distance.all = t;
    hits->u.all = u;
    hits->v.all = v;
    hits->facing.all = facing;
    return row_bits((u >= -slack) & (v >= -slack) & (u + v <= size + slack) & (t > 0.0f) &
                    (t < size * ray.length));
}

INLINE uint row_word(__global const Row *rows, uint row, uint column)
{
    return ((__global const uint *)(rows + row))[column];
}

INLINE Hit leaf_hit(const LeafHits *hits, uint column, uint reference)
{
    const float facing = hits->facing.column[column], scale = 1.0f / abs_real(facing);
    return (Hit){{reference & TRIANGLE_INDEX,
                  (float2)(hits->u.column[column], hits->v.column[column]) * scale},
                 hits->distance.column[column] * scale,
                 facing < 0.0f,
                 (reference & TRIANGLE_EMITS) != 0,
                 (reference & TRIANGLE_CUTOUT) != 0};
}

/* A partly covering surface stops some rays and not others, by a hash of the ray. */
INLINE bool slips_through(const World *world, Ray ray, Spot spot)
{
    uint state = mix_pair(as_uint(ray.direction.x) ^ as_uint(ray.origin.y),
                          as_uint(ray.direction.z) + as_uint(ray.origin.x) + spot.triangle);
    return random_next(&state) >= coverage_at(world, spot);
}

INLINE bool is_culled(const World *world, Hit hit)
{
    return world->culls_back_faces && hit.back && !material_at(world, hit.spot)->double_sided;
}

INLINE Hit no_hit(Ray ray)
{
    return (Hit){{NO_TRIANGLE, (float2)0.0f}, ray.length, false, false, false};
}

/* `bits` are the leaf's triangles that the ray meets. */
INLINE void keep_closest(const World *world, __global const Row *leaf, const LeafHits *hits,
                         uint bits, const Ray *ray, Hit *closest)
{
    while (bits) {
        const uint column = take_lowest(&bits);
        const uint reference = row_word(leaf, BVH_REFERENCE_ROW, column);
        const Hit hit = leaf_hit(hits, column, reference);
        if (hit.distance < closest->distance && !is_culled(world, hit) &&
            !((reference & TRIANGLE_CUTOUT) && slips_through(world, *ray, hit.spot)))
            *closest = hit;
    }
}

INLINE uint faces_of(Hit hit) { return hit.back ? BACK_FACES : FRONT_FACES; }

INLINE float leaf_transmittance(const World *world, __global const Row *leaf, const LeafHits *hits,
                                uint bits, const Passage *passage)
{
    float transmittance = 1.0f;
    while (bits && transmittance > 0.0f) {
        const uint column = take_lowest(&bits);
        const uint reference = row_word(leaf, BVH_REFERENCE_ROW, column);
        const Hit hit = leaf_hit(hits, column, reference);
        if ((reference & passage->flags) || (passage->faces & faces_of(hit)) ||
            (passage->chart && world->patches[hit.spot.triangle].chart == passage->chart))
            continue;
        transmittance *= reference & TRIANGLE_CUTOUT ? 1.0f - coverage_at(world, hit.spot) : 0.0f;
    }
    return transmittance;
}

/* Traversal on a CPU mostly waits for memory, so every child that a ray enters is asked for at
 * once. Four cache lines hold a node, and start the hardware on a leaf. */
INLINE uint child_of(__global const Row *rows, uint node, uint column)
{
    const uint child = row_word(rows + node, BVH_CHILD_ROW, column);
#pragma unroll
    for (int row = 0; row < 8; row += 2)
        prefetch_line(rows + (child & ~BVH_LEAF) + row);
    return child;
}

/* Entries hold the distance above the child, so that comparing them sorts by distance. */
INLINE ulong stack_entry(__global const Row *rows, uint node, const Columns *entries, uint column)
{
    return (ulong)as_uint(entries->column[column]) << 32 | child_of(rows, node, column);
}

/* Stacks all the children in `bits` but the nearest, furthest first, and returns the nearest. */
INLINE uint order_children(__global const Row *rows, uint node, const Columns *entries, uint bits,
                           ulong *stack, uint *top)
{
    const uint first = take_lowest(&bits);
    if (!bits)
        return row_word(rows + node, BVH_CHILD_ROW, first);
    const ulong a = stack_entry(rows, node, entries, first);
    const ulong b = stack_entry(rows, node, entries, take_lowest(&bits));
    ulong nearest = min(a, b);
    const uint base = *top;
    stack[(*top)++] = max(a, b);
    while (bits) {
        const ulong next = stack_entry(rows, node, entries, take_lowest(&bits));
        ulong sinking = max(next, nearest);
        nearest = min(next, nearest);
        for (uint i = base; i < *top; i++) {
            const ulong held = stack[i];
            stack[i] = max(held, sinking);
            sinking = min(held, sinking);
        }
        stack[(*top)++] = sinking;
    }
    return (uint)nearest;
}

NOT_INLINED void find_closest(const World *world, const Ray *query, Hit *closest)
{
    __global const Row *rows = (__global const Row *)world->bvh;
    Ray ray = *query;
    const BoxRay boxed = box_ray(ray);
    ulong stack[BVH_STACK_SIZE(BVH_WIDTH)];
    uint top = 0, current = 0;
    *closest = no_hit(ray);
    for (;;) {
        if (!(current & BVH_LEAF)) {
            Columns entries;
            const uint bits = row_bits(box_entries(rows + current, &boxed, ray.length, &entries));
            if (bits) {
                current = order_children(rows, current, &entries, bits, stack, &top);
                continue;
            }
        } else {
            __global const Row *leaf = rows + (current & ~BVH_LEAF);
            LeafHits hits;
            keep_closest(world, leaf, &hits, meet_triangles(leaf, ray, &hits), query, closest);
            ray.length = closest->distance;
        }
        do {
            if (top == 0)
                return;
        } while ((uint)(stack[--top] >> 32) > as_uint(ray.length));
        current = (uint)stack[top];
    }
}

NOT_INLINED float find_transmittance(const World *world, const Ray *query, const Passage *passage)
{
    __global const Row *rows = (__global const Row *)world->bvh;
    const Ray ray = *query;
    const BoxRay boxed = box_ray(ray);
    uint stack[BVH_STACK_SIZE(BVH_WIDTH)];
    uint top = 0, current = 0;
    float transmittance = 1.0f;
    for (;;) {
        if (!(current & BVH_LEAF)) {
            Columns entries;
            uint bits = row_bits(box_entries(rows + current, &boxed, ray.length, &entries));
            if (bits) {
                const uint node = current;
                current = row_word(rows + node, BVH_CHILD_ROW, take_lowest(&bits));
                while (bits)
                    stack[top++] = child_of(rows, node, take_lowest(&bits));
                continue;
            }
        } else {
            __global const Row *leaf = rows + (current & ~BVH_LEAF);
            LeafHits hits;
            transmittance *=
                leaf_transmittance(world, leaf, &hits, meet_triangles(leaf, ray, &hits), passage);
            if (transmittance == 0.0f)
                return 0.0f;
        }
        if (top == 0)
            return transmittance;
        current = stack[--top];
    }
}

/* A ray with NaN in it could enter the boxes of unused children, so it meets nothing instead. */
INLINE bool ray_is_sound(Ray ray)
{
    return abs_real(dot3f(ray.origin, ray.direction)) < INFINITY && ray.length > 0.0f;
}

INLINE Hit trace_closest(const World *world, Ray ray)
{
    Hit hit = no_hit(ray);
    if (ray_is_sound(ray))
        find_closest(world, &ray, &hit);
    return hit;
}

/* The share of light that gets along the whole ray. */
INLINE float trace_transmittance(const World *world, Ray ray, Passage passage)
{
    return ray_is_sound(ray) ? find_transmittance(world, &ray, &passage) : 1.0f;
}

/* Longer than any scene, yet safe to multiply. */
#define FAR 1e18f

INLINE Ray ray_between(float3 from, float3 to)
{
    const float length = length3f(to - from);
    return (Ray){from, (to - from) / length, length};
}

/* How far rounding may have put a hit from the face that it met. */
INLINE float hit_margin(const World *world, Hit hit)
{
    return 1e-4f * hit.distance + 2.0f * world->triangles[hit.spot.triangle].lift;
}

/* How near an opposite face must lie to the one that a ray met, to be its twin. Front faces are
 * met too often to look each one up. */
INLINE float twin_margin(const World *world, Ray ray, Hit hit)
{
    return hit.back ? hit_margin(world, hit)
                    : 1e-4f * hit.distance + 0x1p-18f * largest3f(fabs(ray.origin));
}

/* Whether an opposite face lies where the ray met one, as on a sheet modelled from both sides or
 * where two solids touch. Such a hit does not tell whether the ray began inside a solid. */
INLINE bool has_twin(const World *world, Ray ray, Hit hit)
{
    const float margin = twin_margin(world, ray, hit),
                start = max_real(hit.distance - margin, 0.0f);
    const Ray across = {ray.origin + ray.direction * start, ray.direction,
                        hit.distance + margin - start};
    return trace_transmittance(world, across, (Passage){0, 0, faces_of(hit)}) < 1.0f;
}

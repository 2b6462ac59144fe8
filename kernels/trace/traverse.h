/* Traversal of the BVH by one ray at a time. The flattened tree goes first, and the top level waits
 * on the stack. A ray that enters an instance leaves RETURN_TO_WORLD under that instance's nodes.
 */
#pragma once

#include "trace/intersect.h"

#define RETURN_TO_WORLD (BVH_LEAF | BVH_INSTANCE | FLATTENED)

enum { STACK_SIZE = BVH_STACK_SIZE(BVH_WIDTH) + HAS_INSTANCES * BVH_TOP_STACK_SIZE(BVH_WIDTH) };

INLINE bool has_top_level(const TraceScene *scene) { return HAS_INSTANCES && scene->info.top_root; }

/* For a child with BVH_LEAF. */
INLINE bool changes_space(uint child)
{
    return HAS_INSTANCES && __builtin_expect((child & BVH_INSTANCE) != 0, 0);
}

/* Traversal on a CPU mostly waits for memory, so every child that a ray enters is prefetched. Four
 * cache lines hold a node, and start the hardware's own prefetcher on a leaf. */
INLINE void prefetch_child(__global const Row *rows, uint child)
{
#pragma unroll
    for (int row = 0; row < BVH_NODE_ROWS; row += 2)
        prefetch_line(rows + (child & BVH_INDEX) + row);
}

INLINE uint child_of(__global const Row *rows, uint node, uint column)
{
    const uint child = row_word(rows + node, BVH_CHILD_ROW, column);
    prefetch_child(rows, child);
    return child;
}

/* Entries hold the distance above the child, so that comparing them sorts by distance. */
INLINE ulong stack_entry(__global const Row *rows, uint node, const Columns *entries, uint column)
{
    return (ulong)as_uint(entries->column[column]) << 32 | child_of(rows, node, column);
}

/* Pushes all the children in `bits` but the nearest, furthest first, and returns the nearest. */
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

NOT_INLINED void find_closest(const TraceScene *scene, const Ray *ray, float passed, Hit *closest)
{
    __global const Row *rows = (__global const Row *)scene->bvh;
    LocalRay local_ray;
    enter_space(scene, ray, FLATTENED, &local_ray);
    ulong stack[STACK_SIZE];
    stack[0] = scene->info.top_root;
    uint top = has_top_level(scene), current = 0;
    float length = ray->length;
    *closest = no_hit(*ray);
    for (;;) {
        if (!(current & BVH_LEAF)) {
            Columns entries;
            const uint bits =
                row_bits(intersect_boxes(rows + current, &local_ray, length, &entries));
            if (bits) {
                current = order_children(rows, current, &entries, bits, stack, &top);
                continue;
            }
        } else if (changes_space(current)) {
            enter_space(scene, ray, current & BVH_INDEX, &local_ray);
            if (current != RETURN_TO_WORLD) {
                stack[top++] = RETURN_TO_WORLD;
                current = scene->instances[local_ray.instance].root;
                continue;
            }
        } else {
            __global const Row *leaf = rows + (current & BVH_INDEX);
            LeafHits hits;
            const uint bits = intersect_triangles(leaf, &local_ray, length, &hits);
            keep_closest(scene, leaf, &hits, bits, local_ray.instance, ray, passed, closest);
            length = closest->distance;
        }
        do {
            if (top == 0)
                return;
        } while ((uint)(stack[--top] >> 32) > as_uint(length));
        current = (uint)stack[top];
    }
}

NOT_INLINED float find_transmittance(const TraceScene *scene, const Ray *ray,
                                     const RayFilter *filter, float3 *tint)
{
    __global const Row *rows = (__global const Row *)scene->bvh;
    LocalRay local_ray;
    enter_space(scene, ray, FLATTENED, &local_ray);
    uint stack[STACK_SIZE];
    stack[0] = scene->info.top_root;
    uint top = has_top_level(scene), current = 0;
    if (top && scene->skips_flattened)
        current = stack[--top];
    const float length = ray->length;
    float transmittance = 1.0f;
    for (;;) {
        if (!(current & BVH_LEAF)) {
            Columns entries;
            uint bits = row_bits(intersect_boxes(rows + current, &local_ray, length, &entries));
            if (bits) {
                const uint node = current;
                current = row_word(rows + node, BVH_CHILD_ROW, take_lowest(&bits));
                while (bits)
                    stack[top++] = child_of(rows, node, take_lowest(&bits));
                continue;
            }
        } else if (changes_space(current)) {
            enter_space(scene, ray, current & BVH_INDEX, &local_ray);
            if (current != RETURN_TO_WORLD) {
                stack[top++] = RETURN_TO_WORLD;
                current = scene->instances[local_ray.instance].root;
                continue;
            }
        } else {
            __global const Row *leaf = rows + (current & BVH_INDEX);
            LeafHits hits;
            const uint bits = intersect_triangles(leaf, &local_ray, length, &hits);
            transmittance *=
                leaf_transmittance(scene, leaf, &hits, bits, local_ray.instance, ray, filter, tint);
            if (transmittance == 0.0f)
                return 0.0f;
        }
        if (top == 0)
            return transmittance;
        current = stack[--top];
    }
}

/* The closest hit, ignoring glass up to the distance `passed`. To go on through the glass at a hit,
 * trace the same ray again with that hit's distance. A new ray from behind the glass would miss a
 * surface that touches it, such as the table under a vase. */
INLINE Hit trace_past_glass(const TraceScene *scene, Ray ray, float passed)
{
    Hit hit = no_hit(ray);
    if (ray_is_valid(ray))
        find_closest(scene, &ray, passed, &hit);
    return hit;
}

INLINE Hit trace_closest(const TraceScene *scene, Ray ray)
{
    return trace_past_glass(scene, ray, 0.0f);
}

/* Bounds the work of following one ray through glass. */
enum { MOST_GLASS_LAYERS = 32 };

/* A shadow ray: per channel, the share of light that gets along its whole length. */
INLINE float3 trace_tinted(const TraceScene *scene, Ray ray, RayFilter filter)
{
    float3 tint = 1.0f;
    const float share = ray_is_valid(ray) ? find_transmittance(scene, &ray, &filter, &tint) : 1.0f;
    return tint * share;
}

/* The same with all glass clear, to ask whether something stands between two points. */
INLINE float trace_transmittance(const TraceScene *scene, Ray ray, RayFilter filter)
{
    float3 tint = 1.0f;
    filter.flags |= TRIANGLE_GLASS;
    return ray_is_valid(ray) ? find_transmittance(scene, &ray, &filter, &tint) : 1.0f;
}

/* The relative error of a hit's distance, with room for a ray that grazes its triangle. */
#define DISTANCE_ERROR 1e-4f

/* A hit at a triangle's very edge may lie in the plane of the wall that meets it there, so the
 * position steps back along the ray: by `distance_error` of its length, and 8 ray offsets. */
INLINE Interaction interaction_at_hit(const TraceScene *scene, Hit hit, float3 direction,
                                      float distance_error)
{
    const Interaction at = interaction_at(scene, hit.point, hit.back);
    const float offset = triangle_at(scene, hit.point).ray_offset;
    const float retreat =
        min_real(8.0f * offset + distance_error * hit.distance, 0.5f * hit.distance);
    return (Interaction){at.position - direction * retreat, at.normal, at.face_normal};
}

/* How far rounding may have put a hit from the face that it met. */
INLINE float hit_margin(const TraceScene *scene, Hit hit)
{
    return DISTANCE_ERROR * hit.distance + 2.0f * triangle_at(scene, hit.point).ray_offset;
}

/* How near to a hit an opposite face counts as coincident. Front faces are hit too often to look
 * each one up, so the rounding at the ray's origin stands in for their ray offsets. */
INLINE float opposite_face_margin(const TraceScene *scene, Ray ray, Hit hit)
{
    return hit.back ? hit_margin(scene, hit)
                    : DISTANCE_ERROR * hit.distance + 0x1p-18f * largest3f(fabs(ray.origin));
}

/* Whether a face that points the other way coincides with the one that was hit, as in a plane that
 * is modelled from both sides, or where two solids touch. Such a hit does not tell whether the ray
 * began inside a solid. */
INLINE bool has_opposite_face(const TraceScene *scene, Ray ray, Hit hit)
{
    const float margin = opposite_face_margin(scene, ray, hit);
    const float start = max_real(hit.distance - margin, 0.0f);
    const Ray across = {ray.origin + ray.direction * start, ray.direction,
                        hit.distance + margin - start};
    return trace_transmittance(scene, across, (RayFilter){0, 0, faces_of(hit)}) < 1.0f;
}

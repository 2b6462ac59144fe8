/* Traversal of the BVH by a stream of rays, which need not be coherent. A CPU takes one step for
 * each in turn, with no branch that depends on a box, so that their waits for memory and arithmetic
 * overlap. A GPU overlaps work-items by itself, and traces a short stream ray by ray. */
#pragma once

#include "trace/traverse.h"

/* A word has a bit for each. */
enum { STREAM_RAYS = BVH_WIDTH == 8 ? 32 : 4 };

typedef struct {
    Ray ray;
    RayFilter filter;       /* for stream_transmittance */
    float transmittance;    /* from stream_transmittance, with all glass clear */
    float3 tint;            /* the factor for that glass */
    Hit hit;                /* from the other two */
    bool has_opposite_face; /* from stream_closest_and_opposite */
} StreamRay;

/* Field by field, as in enter_space. */
INLINE void aim_far(StreamRay *query, float3 origin, float3 direction)
{
    query->ray.origin = origin;
    query->ray.direction = direction;
    query->ray.length = FAR;
}

#if BVH_WIDTH == 8

/* No child has the root's row. */
#define STACK_BOTTOM 0u

typedef int8 __attribute__((aligned(4))) UnalignedRow;

/* The state of one ray's traversal. */
typedef struct {
    LeafHits hits;
    LocalRay ray;
    uint octant, top;
    uint next;     /* the child at `top` */
    uint hit_bits; /* of the last leaf */
    float length;
    float nearest[2]; /* the distances of a front and a back face, so far */
    /* The stack, with room to store a whole row at its top. */
    uint children[STACK_SIZE + 8];
    int entries[STACK_SIZE + 8];
} Traversal;

/* Only the low three bits of each place count. */
INLINE int8 permute_row(int8 row, int8 places)
{
#ifdef __AVX2__
    return __builtin_ia32_permvarsi256(row, places);
#else
    return shuffle(row, as_uint8(places));
#endif
}

INLINE int8 from_nibbles(uint word)
{
    return (int8)(int)word >> (int8)(0, 4, 8, 12, 16, 20, 24, 28);
}

/* For four bits, the places of those that are set, a nibble each. */
__constant uint SET_PLACES[16] = {0, 0,    1,    0x10,  2,    0x20,  0x21,  0x210,
                                  3, 0x30, 0x31, 0x310, 0x32, 0x320, 0x321, 0x3210};

/* Moves the columns in `bits` to the front. */
INLINE int8 compress_row(int8 row, uint bits)
{
#ifdef __AVX512VL__
    return __builtin_ia32_compresssi256_mask(row, row, bits);
#else
    return permute_row(row, from_nibbles(SET_PLACES[bits & 15] | (SET_PLACES[bits >> 4] + 0x4444)
                                                                     << 4 * popcount(bits & 15)));
#endif
}

/* Replaces the top of the stack by the node's children that the ray enters, the nearest on top. */
INLINE void visit_node(__global const Row *node, Traversal *t)
{
    const uint top = t->top;
    Columns entries;
    const int8 entered = intersect_boxes(node, &t->ray, t->length, &entries);
    const int8 order = from_nibbles(row_word(node, BVH_ORDER_ROW, t->octant));
    const uint bits = row_bits(permute_row(entered, order));
    const int8 places = compress_row(order, bits);
    *(UnalignedRow *)&t->children[top] = permute_row(as_int8(node[BVH_CHILD_ROW]), places);
    *(UnalignedRow *)&t->entries[top] = permute_row(as_int8(entries.all), places);
    t->top = top + popcount(bits) - 1;
}

INLINE void set_space(const TraceScene *scene, const Ray *ray, uint instance, Traversal *t)
{
    enter_space(scene, ray, instance, &t->ray);
    t->octant =
        (t->ray.inverse.x < 0.0f) | (t->ray.inverse.y < 0.0f) << 1 | (t->ray.inverse.z < 0.0f) << 2;
}

/* For an instance or RETURN_TO_WORLD at the top of the stack. */
INLINE void visit_instance(const TraceScene *scene, const Ray *ray, Traversal *t)
{
    set_space(scene, ray, t->next & BVH_INDEX, t);
    if (t->next == RETURN_TO_WORLD) {
        t->top--;
        return;
    }
    t->children[t->top] = RETURN_TO_WORLD;
    t->entries[t->top++] = 0;
    visit_node((__global const Row *)scene->bvh + scene->instances[t->ray.instance].root, t);
}

/* Drops the stack's entries that begin beyond `length`. */
INLINE void shorten_ray(Traversal *t, float length)
{
    t->length = length;
    uint count = 0;
    for (uint i = 0; i <= t->top; i += 8) {
        const int8 entries = *(UnalignedRow *)&t->entries[i];
        const uint bits = row_bits(entries <= as_int(length)) & ((2u << min(t->top - i, 7u)) - 1);
        *(UnalignedRow *)&t->children[count] = compress_row(*(UnalignedRow *)&t->children[i], bits);
        *(UnalignedRow *)&t->entries[count] = compress_row(entries, bits);
        count += popcount(bits);
    }
    t->top = count - 1;
}

/* A bit per ray. An instance counts as a leaf. */
typedef struct {
    uint active, at_leaf;
} Queue;

/* Queues ray `i` for the top of its stack, unless it is done. */
INLINE void enqueue(__global const Row *rows, Traversal *t, uint i, Queue *queue)
{
    const uint child = t->next = t->children[t->top];
    prefetch_child(rows, child);
    prefetch_line(rows + (child & BVH_INDEX) + (child >> 31) * BVH_NODE_ROWS);
    queue->active |= (uint)(child != STACK_BOTTOM) << i;
    queue->at_leaf |= child >> 31 << i;
}

typedef enum { WANT_TRANSMITTANCE, WANT_CLOSEST, WANT_OPPOSITE } Want;

/* Looks a little beyond the hit, which spares a second ray. Returns how far. */
INLINE float look_for_opposite(const TraceScene *scene, __global const Row *leaf, Traversal *t,
                               StreamRay *query)
{
    const uint instance = t->ray.instance;
    for (uint bits = t->hit_bits; bits;) {
        const uint column = take_lowest(&bits);
        const Hit hit =
            leaf_hit(&t->hits, column, instance, leaf_reference(scene, leaf, column, instance));
        if (!hit.is_cutout)
            t->nearest[hit.back] = min_real(t->nearest[hit.back], hit.distance);
    }
    const Hit hit = query->hit;
    const float reach = hit.distance + opposite_face_margin(scene, query->ray, hit);
    query->has_opposite_face = t->nearest[!hit.back] <= reach;
    return reach;
}

INLINE void start_traversal(const TraceScene *scene, const Ray *ray, Traversal *t)
{
    set_space(scene, ray, FLATTENED, t);
    t->children[0] = STACK_BOTTOM;
    t->children[1] = scene->info.top_root;
    t->entries[0] = t->entries[1] = 0;
    t->top = 1 + has_top_level(scene);
    t->nearest[0] = t->nearest[1] = INFINITY;
    t->length = ray->length;
    visit_node((__global const Row *)scene->bvh, t);
}

/* For the leaf that has just left the stack. */
INLINE void take_hits(const TraceScene *scene, Want want, Traversal *t, StreamRay *query)
{
    __global const Row *leaf =
        (__global const Row *)scene->bvh + (t->children[t->top + 1] & BVH_INDEX);
    if (want == WANT_TRANSMITTANCE) {
        query->transmittance *=
            leaf_transmittance(scene, leaf, &t->hits, t->hit_bits, t->ray.instance, &query->ray,
                               &query->filter, &query->tint);
        t->top = query->transmittance > 0.0f ? t->top : 0;
        return;
    }
    keep_closest(scene, leaf, &t->hits, t->hit_bits, t->ray.instance, &query->ray, 0.0f,
                 &query->hit);
    shorten_ray(t, want == WANT_OPPOSITE ? look_for_opposite(scene, leaf, t, query)
                                         : query->hit.distance);
}

NOT_INLINED void traverse_stream(const TraceScene *scene, StreamRay *queries, uint count, Want want)
{
    __global const Row *rows = (__global const Row *)scene->bvh;
    Traversal traversals[STREAM_RAYS];
    Queue queue = {0, 0};
    for (uint i = 0; i < count; i++) {
        StreamRay *query = &queries[i];
        query->hit = no_hit(query->ray);
        query->transmittance = 1.0f;
        query->tint = 1.0f;
        query->has_opposite_face = false;
        if (!ray_is_valid(query->ray))
            continue;
        start_traversal(scene, &query->ray, &traversals[i]);
        enqueue(rows, &traversals[i], i, &queue);
    }
    while (queue.active) {
        /* Leaves wait until there are enough of them to pay for a loop's mispredicted end. */
        const uint nodes = queue.active & ~queue.at_leaf;
        const uint leaves = popcount(queue.at_leaf) * 2 >= popcount(nodes) ? queue.at_leaf : 0;
        queue.active = queue.at_leaf ^= leaves;
        for (uint left = nodes; left;) {
            const uint i = take_lowest(&left);
            Traversal *t = &traversals[i];
            visit_node(rows + t->next, t);
            enqueue(rows, t, i, &queue);
        }
        uint hitting = 0;
        for (uint left = leaves; left;) {
            const uint i = take_lowest(&left);
            Traversal *t = &traversals[i];
            if (changes_space(t->next)) {
                visit_instance(scene, &queries[i].ray, t);
            } else {
                t->hit_bits =
                    intersect_triangles(rows + (t->next & BVH_INDEX), &t->ray, t->length, &t->hits);
                t->top--;
                hitting |= (uint)(t->hit_bits != 0) << i;
            }
            enqueue(rows, t, i, &queue);
        }
        queue.active &= ~hitting;
        queue.at_leaf &= ~hitting;
        while (hitting) {
            const uint i = take_lowest(&hitting);
            take_hits(scene, want, &traversals[i], &queries[i]);
            enqueue(rows, &traversals[i], i, &queue);
        }
    }
}

INLINE void stream_closest(const TraceScene *scene, StreamRay *queries, uint count)
{
    traverse_stream(scene, queries, count, WANT_CLOSEST);
}

INLINE void stream_closest_and_opposite(const TraceScene *scene, StreamRay *queries, uint count)
{
    traverse_stream(scene, queries, count, WANT_OPPOSITE);
}

INLINE void stream_transmittance(const TraceScene *scene, StreamRay *queries, uint count)
{
    traverse_stream(scene, queries, count, WANT_TRANSMITTANCE);
}

#else

INLINE void stream_closest(const TraceScene *scene, StreamRay *queries, uint count)
{
#pragma nounroll
    for (uint i = 0; i < count; i++)
        queries[i].hit = trace_closest(scene, queries[i].ray);
}

INLINE void stream_closest_and_opposite(const TraceScene *scene, StreamRay *queries, uint count)
{
    stream_closest(scene, queries, count);
#pragma nounroll
    for (uint i = 0; i < count; i++)
        queries[i].has_opposite_face =
            !is_miss(queries[i].hit) && has_opposite_face(scene, queries[i].ray, queries[i].hit);
}

INLINE void stream_transmittance(const TraceScene *scene, StreamRay *queries, uint count)
{
#pragma nounroll
    for (uint i = 0; i < count; i++) {
        const Ray ray = queries[i].ray;
        const RayFilter filter = queries[i].filter;
        float3 tint = 1.0f;
        queries[i].transmittance =
            ray_is_valid(ray) ? find_transmittance(scene, &ray, &filter, &tint) : 1.0f;
        queries[i].tint = tint;
    }
}

#endif

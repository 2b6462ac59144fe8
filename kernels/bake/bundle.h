/* Several rays traced together. They need not be alike: a CPU takes one step for each in turn, with
 * no branch that depends on a box, so that their waits for memory and arithmetic overlap. A GPU
 * overlaps work-items by itself, and traces a small bundle ray by ray. */
#pragma once

#include "bake/trace.h"

enum { BUNDLE_RAYS = BVH_WIDTH == 8 ? 32 : 4 };

typedef struct {
    Ray ray;
    Passage passage;     /* for bundle_transmittance */
    float transmittance; /* from bundle_transmittance */
    Hit hit;             /* from bundle_closest and bundle_survey */
    bool has_twin;       /* from bundle_survey: has_twin for the hit */
} Query;

/* Field by field: in an unrolled loop, rusticl 22.3 gives whole structs stale values. */
INLINE void aim_far(Query *query, float3 origin, float3 direction)
{
    query->ray.origin = origin;
    query->ray.direction = direction;
    query->ray.length = FAR;
}

#if BVH_WIDTH == 8

/* Under a stack's first entry. No child has the root's row. */
#define WALK_DONE 0u

typedef int8 __attribute__((aligned(4))) LooseRow;

/* One ray's way through the tree. */
typedef struct {
    LeafHits hits;
    BoxRay boxed;
    uint octant, top;
    uint next; /* the child at `top` */
    uint met;  /* a bit for each of the last leaf's hits */
    float length;
    float nearest[2]; /* the distances of a front and a back face, so far */
    uint children[BVH_STACK_SIZE(8) + 8];
    int entries[BVH_STACK_SIZE(8) + 8];
} Walk;

/* Only the low three bits of each place count. */
INLINE int8 reordered(int8 row, int8 places)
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
INLINE int8 kept(int8 row, uint bits)
{
#ifdef __AVX512VL__
    return __builtin_ia32_compresssi256_mask(row, row, bits);
#else
    return reordered(row, from_nibbles(SET_PLACES[bits & 15] | (SET_PLACES[bits >> 4] + 0x4444)
                                                                   << 4 * popcount(bits & 15)));
#endif
}

/* Replaces a node by the children that the ray enters, the nearest on top. */
INLINE void step_through_node(__global const Row *rows, Walk *walk)
{
    __global const Row *node = rows + walk->next;
    const uint top = walk->top;
    Columns entries;
    const int8 entered = box_entries(node, &walk->boxed, walk->length, &entries);
    const int8 order = from_nibbles(row_word(node, BVH_ORDER_ROW, walk->octant));
    const uint bits = row_bits(reordered(entered, order));
    const int8 places = kept(order, bits);
    *(LooseRow *)&walk->children[top] = reordered(as_int8(node[BVH_CHILD_ROW]), places);
    *(LooseRow *)&walk->entries[top] = reordered(as_int8(entries.all), places);
    walk->top = top + popcount(bits) - 1;
}

/* Drops the entries that begin beyond `length`. */
INLINE void shorten_walk(Walk *walk, float length)
{
    walk->length = length;
    uint count = 0;
    for (uint i = 0; i <= walk->top; i += 8) {
        const int8 entries = *(LooseRow *)&walk->entries[i];
        const uint bits =
            row_bits(entries <= as_int(length)) & ((2u << min(walk->top - i, 7u)) - 1);
        *(LooseRow *)&walk->children[count] = kept(*(LooseRow *)&walk->children[i], bits);
        *(LooseRow *)&walk->entries[count] = kept(entries, bits);
        count += popcount(bits);
    }
    walk->top = count - 1;
}

/* A bit per ray. */
typedef struct {
    uint going, at_leaf;
} Turn;

INLINE void line_up(__global const Row *rows, Walk *walk, uint i, Turn *turn)
{
    const uint child = walk->next = walk->children[walk->top];
#pragma unroll
    for (int row = 0; row < BVH_NODE_ROWS; row += 2)
        prefetch_line(rows + (child & ~BVH_LEAF) + row);
    prefetch_line(rows + (child & ~BVH_LEAF) + (child >> 31) * BVH_NODE_ROWS);
    turn->going |= (uint)(child != WALK_DONE) << i;
    turn->at_leaf |= child >> 31 << i;
}

typedef enum { WANT_TRANSMITTANCE, WANT_CLOSEST, WANT_TWINS } Want;

/* Looks a little beyond the hit, which spares a second ray. Returns how far. */
INLINE float look_for_twin(const World *world, __global const Row *leaf, Walk *walk, Query *query)
{
    for (uint bits = walk->met; bits;) {
        const uint column = take_lowest(&bits);
        const Hit hit = leaf_hit(&walk->hits, column, row_word(leaf, BVH_REFERENCE_ROW, column));
        if (!hit.is_cutout)
            walk->nearest[hit.back] = min_real(walk->nearest[hit.back], hit.distance);
    }
    const Hit hit = query->hit;
    const float reach = hit.distance + twin_margin(world, query->ray, hit);
    query->has_twin = walk->nearest[!hit.back] <= reach;
    return reach;
}

NOT_INLINED void walk_bundle(const World *world, Query *queries, uint count, Want want)
{
    __global const Row *rows = (__global const Row *)world->bvh;
    Walk walks[BUNDLE_RAYS];
    Turn turn = {0, 0};
    for (uint i = 0; i < count; i++) {
        Query *query = &queries[i];
        Walk *walk = &walks[i];
        query->hit = no_hit(query->ray);
        query->transmittance = 1.0f;
        query->has_twin = false;
        if (!ray_is_sound(query->ray))
            continue;
        walk->boxed = box_ray(query->ray);
        walk->octant = (walk->boxed.inverse.x < 0.0f) | (walk->boxed.inverse.y < 0.0f) << 1 |
                       (walk->boxed.inverse.z < 0.0f) << 2;
        walk->children[0] = WALK_DONE;
        walk->entries[0] = 0;
        walk->top = 1;
        walk->nearest[0] = walk->nearest[1] = INFINITY;
        walk->length = query->ray.length;
        walk->next = 0;
        step_through_node(rows, walk);
        line_up(rows, walk, i, &turn);
    }
    while (turn.going) {
        /* Leaves wait until they are worth a loop. */
        const uint nodes = turn.going & ~turn.at_leaf;
        const uint leaves = popcount(turn.at_leaf) * 2 >= popcount(nodes) ? turn.at_leaf : 0;
        turn.going = turn.at_leaf ^= leaves;
        for (uint left = nodes; left;) {
            const uint i = take_lowest(&left);
            Walk *walk = &walks[i];
            step_through_node(rows, walk);
            line_up(rows, walk, i, &turn);
        }
        uint meeting = 0;
        for (uint left = leaves; left;) {
            const uint i = take_lowest(&left);
            Walk *walk = &walks[i];
            const Ray ray = {queries[i].ray.origin, queries[i].ray.direction, walk->length};
            walk->met = meet_triangles(rows + (walk->next & ~BVH_LEAF), ray, &walk->hits);
            walk->top--;
            meeting |= (uint)(walk->met != 0) << i;
            line_up(rows, walk, i, &turn);
        }
        turn.going &= ~meeting;
        turn.at_leaf &= ~meeting;
        while (meeting) {
            const uint i = take_lowest(&meeting);
            Walk *walk = &walks[i];
            Query *query = &queries[i];
            __global const Row *leaf = rows + (walk->children[walk->top + 1] & ~BVH_LEAF);
            if (want != WANT_TRANSMITTANCE) {
                keep_closest(world, leaf, &walk->hits, walk->met, &query->ray, &query->hit);
                shorten_walk(walk, want == WANT_TWINS ? look_for_twin(world, leaf, walk, query)
                                                      : query->hit.distance);
            } else {
                query->transmittance *=
                    leaf_transmittance(world, leaf, &walk->hits, walk->met, &query->passage);
                walk->top = query->transmittance > 0.0f ? walk->top : 0;
            }
            line_up(rows, walk, i, &turn);
        }
    }
}

INLINE void bundle_closest(const World *world, Query *queries, uint count)
{
    walk_bundle(world, queries, count, WANT_CLOSEST);
}

INLINE void bundle_survey(const World *world, Query *queries, uint count)
{
    walk_bundle(world, queries, count, WANT_TWINS);
}

INLINE void bundle_transmittance(const World *world, Query *queries, uint count)
{
    walk_bundle(world, queries, count, WANT_TRANSMITTANCE);
}

#else

INLINE void bundle_closest(const World *world, Query *queries, uint count)
{
#pragma nounroll
    for (uint i = 0; i < count; i++)
        queries[i].hit = trace_closest(world, queries[i].ray);
}

INLINE void bundle_survey(const World *world, Query *queries, uint count)
{
    bundle_closest(world, queries, count);
#pragma nounroll
    for (uint i = 0; i < count; i++)
        queries[i].has_twin = queries[i].hit.spot.triangle != NO_TRIANGLE &&
                              has_twin(world, queries[i].ray, queries[i].hit);
}

INLINE void bundle_transmittance(const World *world, Query *queries, uint count)
{
#pragma nounroll
    for (uint i = 0; i < count; i++)
        queries[i].transmittance = trace_transmittance(world, queries[i].ray, queries[i].passage);
}

#endif

#include "unwrap/candidate.h"

#include "base/memory.h"

#include <string.h>

/* The weight of position against normal in clustering. Below 1, so that a tube is cut lengthwise,
 * into halves that unroll. */
#define POSITION_WEIGHT 0.6f

/* The clusters only seed the split, so they need not converge. */
enum { CLUSTER_ROUNDS = 5, MANY_TRIANGLES = 4096 };

void candidate_select(ChartCandidate *candidate, uint32_t *triangles, size_t count)
{
    candidate->triangles = triangles;
    candidate->count = count;
    candidate->mark++;
    for (size_t i = 0; i < count; i++)
        candidate->marks[triangles[i]] = candidate->mark;
}

size_t candidate_take_connected(ChartCandidate *candidate, uint32_t seed, uint32_t *out)
{
    const Groups *neighbours = &candidate->links->neighbours;
    size_t count = 0;
    out[count++] = seed;
    candidate->marks[seed] = 0;
    for (size_t next = 0; next < count; next++) {
        const uint32_t *others = group_members(neighbours, out[next]);
        for (size_t i = 0; i < group_size(neighbours, out[next]); i++) {
            if (candidate->marks[others[i]] == candidate->mark) {
                candidate->marks[others[i]] = 0;
                out[count++] = others[i];
            }
        }
    }
    return count;
}

void candidate_order_lengthwise(ChartCandidate *candidate)
{
    /* A breadth-first search ends at a far triangle, and a second one starts there. */
    for (int pass = 0; pass < 2; pass++) {
        candidate_take_connected(candidate, candidate->triangles[candidate->count - 1],
                                 candidate->triangles);
        candidate_select(candidate, candidate->triangles, candidate->count);
    }
}

typedef struct {
    Vec3 normal, position;
} Feature;

static float feature_distance(Feature a, Feature b)
{
    const Vec3 turn = vec3_sub(a.normal, b.normal), step = vec3_sub(a.position, b.position);
    return vec3_dot(turn, turn) + vec3_dot(step, step);
}

static void compute_features(const ChartCandidate *candidate, Feature *features)
{
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < candidate->count; i++) {
        const uint32_t t = candidate->triangles[i];
        const Vec3 *p = &candidate->surface->points[3 * t];
        features[i] =
            (Feature){candidate->surface->normals[t], vec3_add(vec3_add(p[0], p[1]), p[2])};
        bounds = bounds_add(bounds, features[i].position);
    }
    const float scale = 2 * POSITION_WEIGHT / max_float(vec3_largest(bounds_size(bounds)), 1e-20f);
    for (size_t i = 0; i < candidate->count; i++)
        features[i].position = vec3_scale(vec3_sub(features[i].position, bounds.min), scale);
}

/* `sign` is 1 for the nearest and -1 for the farthest. */
static uint32_t find_extreme(const Feature *features, size_t count, Feature from, float sign)
{
    uint32_t best = 0;
    float least = INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        const float distance = sign * feature_distance(features[i], from);
        if (distance < least) {
            least = distance;
            best = i;
        }
    }
    return best;
}

/* k-means with k = 2, weighted by area, started from two far-apart triangles. */
static void cluster(const ChartCandidate *candidate, const Feature *features, Feature means[2])
{
    means[0] = features[find_extreme(features, candidate->count, features[0], -1)];
    means[1] = features[find_extreme(features, candidate->count, means[0], -1)];
    for (int round = 0; round < CLUSTER_ROUNDS; round++) {
        Feature sums[2] = {0};
        float areas[2] = {0};
        for (size_t i = 0; i < candidate->count; i++) {
            const Feature f = features[i];
            const int side = feature_distance(f, means[1]) < feature_distance(f, means[0]);
            const float area = candidate->surface->areas[candidate->triangles[i]];
            sums[side].normal = vec3_add_scaled(sums[side].normal, f.normal, area);
            sums[side].position = vec3_add_scaled(sums[side].position, f.position, area);
            areas[side] += area;
        }
        for (int side = 0; side < 2; side++)
            if (areas[side] > 1e-30f)
                means[side] = (Feature){vec3_scale(sums[side].normal, 1 / areas[side]),
                                        vec3_scale(sums[side].position, 1 / areas[side])};
    }
}

typedef struct {
    Ranked *items;
    size_t count;
} Heap;

static void heap_push(Heap *heap, Ranked item)
{
    size_t at = heap->count++;
    for (; at && ranked_before(item, heap->items[(at - 1) / 2]); at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = item;
}

static Ranked heap_pop(Heap *heap)
{
    const Ranked top = heap->items[0], last = heap->items[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child +=
            child + 1 < heap->count && ranked_before(heap->items[child + 1], heap->items[child]);
        if (!ranked_before(heap->items[child], last))
            break;
        heap->items[at] = heap->items[child];
    }
    heap->items[at] = last;
    return top;
}

enum { OFFERED = 1, TAKEN = 4 }; /* OFFERED is shifted left by the side */

/* Region growing from one seed triangle per cluster, best fit first, which keeps each side
 * connected. A heap entry's index is twice the triangle's index in the candidate, plus the side.
 * Returns the size of side 0. */
static size_t grow_sides(ChartCandidate *candidate, const Feature *features, Heap *heap,
                         uint8_t *states, uint32_t *ordered)
{
    const Groups *neighbours = &candidate->links->neighbours;
    Feature means[2];
    cluster(candidate, features, means);
    /* Until the next candidate_select, a triangle's mark minus `base` is its index in the
     * candidate. */
    const uint32_t base = candidate->mark + 1;
    for (uint32_t i = 0; i < candidate->count; i++)
        candidate->marks[candidate->triangles[i]] = base + i;
    for (uint32_t side = 0; side < 2; side++) {
        const uint32_t seed = find_extreme(features, candidate->count, means[side], 1);
        states[seed] |= OFFERED << side;
        heap_push(heap, (Ranked){-INFINITY, 2 * seed + side});
    }
    size_t front = 0, back = candidate->count;
    while (heap->count) {
        const uint32_t entry = heap_pop(heap).index, side = entry % 2;
        if (states[entry / 2] & TAKEN)
            continue;
        states[entry / 2] |= TAKEN;
        const uint32_t t = candidate->triangles[entry / 2];
        ordered[side ? --back : front++] = t;
        for (size_t i = 0; i < group_size(neighbours, t); i++) {
            const uint32_t mark = candidate->marks[group_members(neighbours, t)[i]];
            if (mark < base || states[mark - base] & (TAKEN | OFFERED << side))
                continue;
            const Feature f = features[mark - base];
            states[mark - base] |= OFFERED << side;
            heap_push(heap, (Ranked){feature_distance(f, means[side]) -
                                         feature_distance(f, means[1 - side]),
                                     2 * (mark - base) + side});
        }
    }
    return front;
}

bool candidate_split(ChartCandidate *candidate, size_t *first_count, Error *err)
{
    const size_t count = candidate->count;
    Feature *features = NULL;
    Heap heap = {0};
    uint8_t *states = NULL;
    uint32_t *ordered = NULL;
    const bool ok = ALLOCATE(features, count, err) && ALLOCATE(heap.items, 2 * count, err) &&
                    ALLOCATE(states, count, err) && ALLOCATE(ordered, count, err);
    if (ok) {
        compute_features(candidate, features);
        *first_count = grow_sides(candidate, features, &heap, states, ordered);
        memcpy(candidate->triangles, ordered, count * sizeof *ordered);
        candidate_select(candidate, candidate->triangles, count);
        /* Repeated lopsided splits would take quadratic time, so one that is more uneven than this
         * ratio is replaced by a split into equal halves. */
        const size_t most_lopsided = count > MANY_TRIANGLES ? 5 : 24;
        if (min_size(*first_count, count - *first_count) * most_lopsided < count) {
            candidate_order_lengthwise(candidate);
            *first_count = count / 2;
        }
    }
    free(features);
    free(heap.items);
    free(states);
    free(ordered);
    return ok;
}

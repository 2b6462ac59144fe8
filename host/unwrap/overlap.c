#include "unwrap/overlap.h"

#include "base/memory.h"

/* Up to this many, testing all pairs is cheaper than another split. */
enum { FEW_ITEMS = 24 };

static bool boxes_meet(UvBox a, UvBox b)
{
    return a.min.x < b.max.x && b.min.x < a.max.x && a.min.y < b.max.y && b.min.y < a.max.y;
}

static size_t move_to_front(BoxedItem *items, size_t count, UvBox side)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const BoxedItem item = items[i];
        if (boxes_meet(item.box, side)) {
            items[i] = items[kept];
            items[kept++] = item;
        }
    }
    return kept;
}

/* A k-d split at the items' mean, along the axis that leaves fewer pairs to test. Items that
 * straddle it go to both sides. Fails if that saves nothing. */
static bool choose_split(const BoxedItem *items, size_t count, UvBox best[2])
{
    double x = 0, y = 0;
    for (size_t i = 0; i < count; i++) {
        x += items[i].box.min.x + items[i].box.max.x;
        y += items[i].box.min.y + items[i].box.max.y;
    }
    const Vec2 mean = {x / (2.0 * count), y / (2.0 * count)};
    const Vec2 low = {-INFINITY, -INFINITY}, high = {INFINITY, INFINITY};
    const UvBox sides[4] = {{low, {mean.x, high.y}},
                            {{mean.x, low.y}, high},
                            {low, {high.x, mean.y}},
                            {{low.x, mean.y}, high}};
    size_t counts[4] = {0}, fewest = count * count;
    for (size_t i = 0; i < count; i++)
        for (int side = 0; side < 4; side++)
            counts[side] += boxes_meet(items[i].box, sides[side]);
    for (int side = 0; side < 4; side += 2) {
        const size_t pairs = counts[side] * counts[side] + counts[side + 1] * counts[side + 1];
        if (pairs < fewest) {
            fewest = pairs;
            best[0] = sides[side];
            best[1] = sides[side + 1];
        }
    }
    return fewest < count * count;
}

bool overlap_any_pair(BoxedItem *items, size_t count, PairTest test, const void *context)
{
    UvBox sides[2] = {0};
    if (count > FEW_ITEMS && choose_split(items, count, sides))
        return overlap_any_pair(items, move_to_front(items, count, sides[0]), test, context) ||
               overlap_any_pair(items, move_to_front(items, count, sides[1]), test, context);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++)
            if (boxes_meet(items[i].box, items[j].box) &&
                test(context, items[i].index, items[j].index))
                return true;
    return false;
}

typedef struct {
    const Vec2 *corners;
    double depth;
} Triangles;

/* The separating axis test, for the edges of `a`. */
static bool an_edge_separates(const Vec2 *a, const Vec2 *b, double depth)
{
    const double inward = uv_signed_area(a) < 0 ? -1 : 1;
    for (int k = 0; k < 3; k++) {
        const Vec2 edge = uv_sub(a[(k + 1) % 3], a[k]);
        const double allowed = depth * sqrt(uv_dot(edge, edge));
        if (inward * uv_cross(edge, uv_sub(b[0], a[k])) <= allowed &&
            inward * uv_cross(edge, uv_sub(b[1], a[k])) <= allowed &&
            inward * uv_cross(edge, uv_sub(b[2], a[k])) <= allowed)
            return true;
    }
    return false;
}

static bool triangles_overlap(const void *context, uint32_t first, uint32_t second)
{
    const Triangles *triangles = context;
    const Vec2 *a = &triangles->corners[3 * first], *b = &triangles->corners[3 * second];
    return !an_edge_separates(a, b, triangles->depth) && !an_edge_separates(b, a, triangles->depth);
}

bool overlap_find(const Vec2 *corners, const uint32_t *triangles, size_t count, float depth,
                  bool *found, Error *err)
{
    BoxedItem *items;
    if (!ALLOCATE(items, count, err))
        return false;
    for (size_t i = 0; i < count; i++)
        items[i] =
            (BoxedItem){box_add_triangle(box_empty(), &corners[3 * triangles[i]]), triangles[i]};
    *found = overlap_any_pair(items, count, triangles_overlap, &(Triangles){corners, depth});
    free(items);
    return true;
}

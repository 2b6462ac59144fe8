#include "base/box_tree.h"

#include "base/memory.h"

/* Quickselect: no item before `rank` lies farther along the axis than any from it on. */
static void partition_at(const Vec3 *centres, int axis, uint32_t *items, ptrdiff_t count,
                         ptrdiff_t rank)
{
    for (ptrdiff_t first = 0, last = count - 1; first < last;) {
        const float pivot = vec3_axis(centres[items[(first + last) / 2]], axis);
        ptrdiff_t low = first, high = last;
        while (low <= high) {
            while (vec3_axis(centres[items[low]], axis) < pivot)
                low++;
            while (vec3_axis(centres[items[high]], axis) > pivot)
                high--;
            if (low <= high) {
                const uint32_t item = items[low];
                items[low++] = items[high];
                items[high--] = item;
            }
        }
        first = high < rank ? low : first;
        last = rank < low ? high : last;
    }
}

static void split(const Vec3 *centres, uint32_t *items, size_t count, size_t leaf_count)
{
    const size_t left = min_size(count, leaf_count / 2);
    if (count < 2)
        return;
    if (left < count) {
        Bounds bounds = bounds_empty();
        for (size_t i = 0; i < count; i++)
            bounds = bounds_add(bounds, centres[items[i]]);
        const Vec3 size = bounds_size(bounds);
        const int axis = size.x == vec3_largest(size) ? 0 : size.y >= size.z ? 1 : 2;
        partition_at(centres, axis, items, (ptrdiff_t)count, (ptrdiff_t)left);
    }
    split(centres, items, left, leaf_count / 2);
    split(centres, items + left, count - left, leaf_count / 2);
}

bool box_tree_create(const Vec3 *centres, size_t count, BoxTree *tree, Error *err)
{
    *tree = (BoxTree){.leaf_count = 1};
    while (tree->leaf_count < count)
        tree->leaf_count *= 2;
    if (!ALLOCATE(tree->nodes, 2 * tree->leaf_count, err) || !ALLOCATE(tree->items, count, err) ||
        !ALLOCATE(tree->leaves, count, err))
        return false;
    for (size_t i = 0; i < 2 * tree->leaf_count; i++)
        tree->nodes[i] = bounds_empty();
    for (uint32_t i = 0; i < count; i++)
        tree->items[i] = i;
    split(centres, tree->items, count, tree->leaf_count);
    for (uint32_t i = 0; i < count; i++)
        tree->leaves[tree->items[i]] = i;
    return true;
}

void box_tree_insert(BoxTree *tree, uint32_t item, Bounds box)
{
    for (size_t node = tree->leaf_count + tree->leaves[item]; node > 0; node /= 2)
        tree->nodes[node] = bounds_union(tree->nodes[node], box);
}

typedef struct {
    const BoxTree *tree;
    Vec3 point;
    double radius;
    BoxVisitor *visit;
    void *context;
} Search;

static double distance_squared(Bounds box, Vec3 point)
{
    const Vec3 gap =
        vec3_max(vec3_max(vec3_sub(box.min, point), vec3_sub(point, box.max)), (Vec3){0});
    return (double)gap.x * gap.x + (double)gap.y * gap.y + (double)gap.z * gap.z;
}

static void descend(Search *search, size_t node, double squared)
{
    const BoxTree *tree = search->tree;
    if (search->radius < 0.0 || squared > search->radius * search->radius ||
        bounds_is_empty(tree->nodes[node]))
        return;
    if (node >= tree->leaf_count) {
        search->radius =
            search->visit(search->context, tree->items[node - tree->leaf_count], search->radius);
        return;
    }
    const double to[2] = {distance_squared(tree->nodes[2 * node], search->point),
                          distance_squared(tree->nodes[2 * node + 1], search->point)};
    const size_t nearer = to[1] < to[0];
    descend(search, 2 * node + nearer, to[nearer]);
    descend(search, 2 * node + !nearer, to[!nearer]);
}

void box_tree_search(const BoxTree *tree, Vec3 point, double radius, BoxVisitor *visit,
                     void *context)
{
    if (tree->nodes)
        descend(&(Search){tree, point, radius, visit, context}, 1,
                distance_squared(tree->nodes[1], point));
}

void box_tree_free(BoxTree *tree)
{
    free(tree->nodes);
    free(tree->items);
    free(tree->leaves);
    *tree = (BoxTree){0};
}

/* Top-down binned SAH. A node splits its largest child until it has no slot left. */
#include "bake/world/bvh.h"

#include "bake/gpu_world.h"
#include "base/memory.h"

#include <float.h>
#include <string.h>

enum { BIN_COUNT = 32, MAX_WIDTH = 8 };

typedef struct {
    Bounds bounds;
    uint32_t triangle;
} Item;

typedef struct {
    Item *items;
    size_t count;
    Bounds bounds;
} Group;

typedef struct {
    const BvhTriangle *triangles;
    uint32_t width;
    Bvh *bvh;
    size_t row_count, capacity;
    Error *err;
} Builder;

typedef struct {
    int axis, bin; /* items in lower bins go left */
    float low, scale, cost;
} Split;

static float half_area(Bounds b)
{
    const Vec3 s = bounds_size(b);
    return s.x * s.y + s.y * s.z + s.z * s.x;
}

static Group group_of(Item *items, size_t count)
{
    Group group = {items, count, bounds_empty()};
    for (size_t i = 0; i < count; i++)
        group.bounds = bounds_union(group.bounds, items[i].bounds);
    return group;
}

static int bin_of(const Split *split, const Item *item)
{
    const float centre = vec3_axis(bounds_centre(item->bounds), split->axis);
    return (int)clamp_float((centre - split->low) * split->scale, 0.0f, BIN_COUNT - 1);
}

/* A leaf tests all its columns at once, so a part-filled one costs as much as a full one. */
static size_t leaves_for(const Builder *builder, size_t count)
{
    return builder->width == MAX_WIDTH ? divide_up(count, MAX_WIDTH) : divide_up(count, 4);
}

static float group_cost(const Builder *builder, Bounds bounds, size_t count)
{
    return half_area(bounds) * (float)leaves_for(builder, count);
}

static Split best_split_along(const Builder *builder, const Group *group, Bounds centres, int axis)
{
    Split split = {axis, 0, vec3_axis(centres.min, axis),
                   BIN_COUNT / vec3_axis(bounds_size(centres), axis), INFINITY};
    Bounds bins[BIN_COUNT], sum = bounds_empty();
    size_t counts[BIN_COUNT] = {0}, count = 0;
    float right_costs[BIN_COUNT];
    for (int bin = 0; bin < BIN_COUNT; bin++)
        bins[bin] = bounds_empty();
    for (size_t i = 0; i < group->count; i++) {
        const int bin = bin_of(&split, &group->items[i]);
        bins[bin] = bounds_union(bins[bin], group->items[i].bounds);
        counts[bin]++;
    }
    for (int bin = BIN_COUNT - 1; bin > 0; bin--)
        if (counts[bin] > 0) {
            sum = bounds_union(sum, bins[bin]);
            count += counts[bin];
            right_costs[bin] = group_cost(builder, sum, count);
        }
    sum = bins[0];
    count = counts[0];
    for (int bin = 1; bin < BIN_COUNT; bin++) {
        if (counts[bin] == 0)
            continue;
        const float cost = count ? group_cost(builder, sum, count) + right_costs[bin] : INFINITY;
        if (cost < split.cost) {
            split.cost = cost;
            split.bin = bin;
        }
        sum = bounds_union(sum, bins[bin]);
        count += counts[bin];
    }
    return split;
}

/* Moves the left part to the front and returns its size. */
static size_t partition(const Builder *builder, const Group *group)
{
    Bounds centres = bounds_empty();
    for (size_t i = 0; i < group->count; i++)
        centres = bounds_add(centres, bounds_centre(group->items[i].bounds));
    Split best = {.cost = INFINITY};
    for (int axis = 0; axis < 3; axis++) {
        const Split split = best_split_along(builder, group, centres, axis);
        best = split.cost < best.cost ? split : best;
    }
    if (best.bin == 0)
        return group->count / 2;
    size_t left = 0;
    for (size_t i = 0; i < group->count; i++)
        if (bin_of(&best, &group->items[i]) < best.bin) {
            const Item item = group->items[i];
            group->items[i] = group->items[left];
            group->items[left++] = item;
        }
    return left;
}

/* With `evenly`, halves by count, which bounds the depth whatever the geometry. */
static size_t divide(const Builder *builder, Group group, bool evenly, Group children[MAX_WIDTH])
{
    size_t count = group.count > 0;
    children[0] = group;
    while (count < builder->width) {
        Group *largest = NULL;
        for (Group *child = children; child < children + count; child++)
            if (child->count > builder->width &&
                (!largest || (evenly ? child->count > largest->count
                                     : half_area(child->bounds) > half_area(largest->bounds))))
                largest = child;
        if (!largest)
            break;
        const size_t left = evenly ? largest->count / 2 : partition(builder, largest);
        children[count++] = group_of(largest->items + left, largest->count - left);
        *largest = group_of(largest->items, left);
    }
    return count;
}

static bool add_rows(Builder *builder, size_t rows, uint32_t *first)
{
    Bvh *bvh = builder->bvh;
    *first = (uint32_t)builder->row_count;
    builder->row_count += rows;
    bvh->word_count = builder->row_count * builder->width;
    return RESERVE(bvh->words, builder->capacity, bvh->word_count, builder->err);
}

static uint32_t *word_at(const Builder *builder, size_t row, size_t column)
{
    return &builder->bvh->words[row * builder->width + column];
}

static void put(const Builder *builder, size_t row, size_t column, float value)
{
    memcpy(word_at(builder, row, column), &value, sizeof value);
}

static bool add_leaf(Builder *builder, const Group *group, uint32_t *row)
{
    if (!add_rows(builder, BVH_LEAF_ROWS, row))
        return false;
    for (size_t i = 0; i < group->count; i++) {
        const BvhTriangle *triangle = &builder->triangles[group->items[i].triangle];
        const Vec3 *corners = triangle->corners;
        const Vec3 vectors[] = {corners[0], vec3_sub(corners[1], corners[0]),
                                vec3_sub(corners[2], corners[0])};
        for (int k = 0; k < 9; k++)
            put(builder, *row + k, i, vec3_axis(vectors[k / 3], k % 3));
        const float longest = vec3_largest(vec3_max(vec3_abs(vectors[1]), vec3_abs(vectors[2])));
        put(builder, *row + BVH_SLACK_ROW, i, 2.0f * FLT_EPSILON * longest);
        *word_at(builder, *row + BVH_REFERENCE_ROW, i) = triangle->reference;
    }
    *row |= BVH_LEAF;
    return true;
}

/* The stack entries that traversal needs below a group that is divided evenly. */
static size_t even_stack_need(const Builder *builder, size_t count)
{
    size_t need = 0;
    for (; count > builder->width; count = leaves_for(builder, count))
        need += builder->width - 1;
    return need;
}

static bool add_node(Builder *builder, Group group, size_t stack_left, uint32_t *row)
{
    Group children[MAX_WIDTH];
    const bool evenly = even_stack_need(builder, group.count) + builder->width > stack_left;
    const size_t count = divide(builder, group, evenly, children);
    if (!add_rows(builder, BVH_NODE_ROWS, row))
        return false;
    for (size_t i = 0; i < builder->width; i++) {
        const Bounds box = i < count ? children[i].bounds : bounds_empty();
        for (int axis = 0; axis < 3; axis++) {
            const float low = vec3_axis(box.min, axis), high = vec3_axis(box.max, axis);
            /* Room for the rounding in the box test. */
            const float pad = i < count ? 4.0f * FLT_EPSILON * max_float(-low, high) : 0.0f;
            put(builder, *row + 2 * axis, i, low - pad);
            put(builder, *row + 2 * axis + 1, i, high + pad);
        }
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t child;
        if (!(children[i].count <= builder->width
                  ? add_leaf(builder, &children[i], &child)
                  : add_node(builder, children[i], stack_left - (count - 1), &child)))
            return false;
        *word_at(builder, *row + BVH_CHILD_ROW, i) = child;
    }
    return true;
}

bool bvh_build(const BvhTriangle *triangles, size_t count, uint32_t width, Bvh *bvh, Error *err)
{
    *bvh = (Bvh){0};
    if (width != 4 && width != MAX_WIDTH)
        return error_set(err, "a BVH is 4 or 8 wide, not %u", width);
    Item *items;
    if (!ALLOCATE(items, count, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        items[i] = (Item){bounds_empty(), (uint32_t)i};
        for (int corner = 0; corner < 3; corner++)
            items[i].bounds = bounds_add(items[i].bounds, triangles[i].corners[corner]);
    }
    Builder builder = {.triangles = triangles, .width = width, .bvh = bvh, .err = err};
    uint32_t root;
    /* Traversal pushes every child that it hits before it takes the nearest off again. */
    const bool ok = add_node(&builder, group_of(items, count), BVH_STACK_SIZE(width) - 1, &root);
    free(items);
    if (!ok) {
        free(bvh->words);
        *bvh = (Bvh){0};
    }
    return ok;
}

#include "trace/bvh_split.h"

/* More bins than these hardly improve a tree, and a small group cannot fill many. */
enum { MOST_BINS = 32, LEAST_BINS = 8, ITEMS_PER_BIN = 4 };

static const BvhBox EMPTY = {{INFINITY, INFINITY, INFINITY, 0},
                             {-INFINITY, -INFINITY, -INFINITY, 0}};

static inline void widen(BvhBox *restrict box, const float *restrict low,
                         const float *restrict high)
{
    for (int i = 0; i < 4; i++)
        box->low[i] = min_float(box->low[i], low[i]);
    for (int i = 0; i < 4; i++)
        box->high[i] = max_float(box->high[i], high[i]);
}

BvhGroup bvh_group_of(BvhItem *items, size_t count)
{
    BvhBox box = EMPTY, centres = EMPTY;
    for (const BvhItem *item = items; item < items + count; item++) {
        float centre[4];
        for (int i = 0; i < 4; i++)
            centre[i] = item->box.low[i] + item->box.high[i];
        widen(&box, item->box.low, item->box.high);
        widen(&centres, centre, centre);
    }
    return (BvhGroup){items, count, box, centres};
}

typedef struct {
    int count;
    float low[4], scale[4];
    BvhBox boxes[3][MOST_BINS];
    uint32_t sizes[3][MOST_BINS];
} Bins;

static inline int bin_of(const Bins *bins, const BvhItem *item, int axis)
{
    const float centre = item->box.low[axis] + item->box.high[axis];
    return (int)clamp_float((centre - bins->low[axis]) * bins->scale[axis], 0.0f,
                            (float)(bins->count - 1));
}

static void fill_bins(const BvhGroup *group, Bins *bins)
{
    bins->count = (int)min_size(max_size(group->count / ITEMS_PER_BIN, LEAST_BINS), MOST_BINS);
    bins->low[3] = bins->scale[3] = 0.0f;
    for (int axis = 0; axis < 3; axis++) {
        bins->low[axis] = group->centres.low[axis];
        bins->scale[axis] = bins->count / (group->centres.high[axis] - bins->low[axis]);
        for (int bin = 0; bin < bins->count; bin++) {
            bins->boxes[axis][bin] = EMPTY;
            bins->sizes[axis][bin] = 0;
        }
    }
    for (size_t i = 0; i < group->count; i++) {
        const BvhItem item = group->items[i];
        int places[4];
        for (int axis = 0; axis < 4; axis++)
            places[axis] = bin_of(bins, &item, axis);
        for (int axis = 0; axis < 3; axis++) {
            widen(&bins->boxes[axis][places[axis]], item.box.low, item.box.high);
            bins->sizes[axis][places[axis]]++;
        }
    }
}

/* A leaf tests all its columns at once, so a part-filled one costs as much as a full one. */
static float cost_of(const BvhBox *box, uint32_t count, uint32_t width)
{
    return bvh_half_area(box) * (float)(width == BVH_MAX_WIDTH ? (count + 7) / 8 : (count + 3) / 4);
}

typedef struct {
    int axis, bin; /* items in lower bins go left */
    float cost;
} Split;

static void try_splits_along(const Bins *bins, int axis, uint32_t width, Split *best)
{
    const BvhBox *boxes = bins->boxes[axis];
    const uint32_t *sizes = bins->sizes[axis];
    float right_costs[MOST_BINS];
    BvhBox sum = EMPTY;
    uint32_t count = 0;
    for (int bin = bins->count - 1; bin > 0; bin--) {
        widen(&sum, boxes[bin].low, boxes[bin].high);
        count += sizes[bin];
        right_costs[bin] = count ? cost_of(&sum, count, width) : INFINITY;
    }
    sum = EMPTY;
    count = 0;
    for (int bin = 1; bin < bins->count; bin++) {
        widen(&sum, boxes[bin - 1].low, boxes[bin - 1].high);
        count += sizes[bin - 1];
        const float cost = count ? cost_of(&sum, count, width) + right_costs[bin] : INFINITY;
        if (cost < best->cost)
            *best = (Split){axis, bin, cost};
    }
}

/* Moves the left part to the front and returns its size. */
static size_t partition(const BvhGroup *group, uint32_t width)
{
    Bins bins;
    fill_bins(group, &bins);
    Split best = {.cost = INFINITY};
    for (int axis = 0; axis < 3; axis++)
        try_splits_along(&bins, axis, width, &best);
    if (best.bin == 0)
        return group->count / 2;
    size_t left = 0;
    /* Always swapping spares a branch that cannot be predicted. */
    for (size_t i = 0; i < group->count; i++) {
        const BvhItem item = group->items[i];
        const bool goes_left = bin_of(&bins, &group->items[i], best.axis) < best.bin;
        group->items[i] = group->items[left];
        group->items[left] = item;
        left += goes_left;
    }
    return left;
}

size_t bvh_divide(const BvhGroup *group, uint32_t width, bool evenly,
                  BvhGroup children[BVH_MAX_WIDTH])
{
    size_t count = group->count > 0;
    children[0] = *group;
    while (count < width) {
        BvhGroup *largest = NULL;
        for (BvhGroup *child = children; child < children + count; child++)
            if (child->count > width &&
                (!largest || (evenly ? child->count > largest->count
                                     : bvh_half_area(&child->box) > bvh_half_area(&largest->box))))
                largest = child;
        if (!largest)
            break;
        const size_t left = evenly ? largest->count / 2 : partition(largest, width);
        children[count++] = bvh_group_of(largest->items + left, largest->count - left);
        *largest = bvh_group_of(largest->items, left);
    }
    return count;
}

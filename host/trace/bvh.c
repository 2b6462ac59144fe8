/* Top-down. The subtree under each child of the root is planned on a core of its own. Their sizes
 * are then known, so all can be written side by side. */
#include "trace/bvh.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "trace/bvh_items.h"
#include "trace/bvh_rows.h"
#include "trace/gpu_bvh.h"

/* For fewer items, starting threads takes longer than building. */
enum { LEAST_PARALLEL_ITEMS = 1024 };

typedef struct {
    BvhGroup children[BVH_MAX_WIDTH];
    size_t count;
} Node;

typedef struct {
    Node *nodes; /* depth first */
    size_t node_count, capacity, row_count;
    size_t next_node, next_row; /* to be written */
} Subtree;

typedef struct {
    const BvhTriangle *triangles; /* NULL in the top level, whose leaves are nodes of instances */
    Bvh *bvh;
    size_t stack_size, item_count;
    Node root;
    Subtree subtrees[BVH_MAX_WIDTH];
} Builder;

/* The stack entries that traversal needs below a group that is divided evenly. */
static size_t even_stack_need(size_t width, size_t count)
{
    size_t need = 0;
    for (; count > width; count = divide_up(count, width))
        need += width - 1;
    return need;
}

static void plan_node(uint32_t width, const BvhGroup *group, size_t stack_left, Node *node)
{
    const bool evenly = even_stack_need(width, group->count) + width > stack_left;
    node->count = bvh_divide(group, width, evenly, node->children);
}

static size_t rows_of(const Builder *builder, const BvhGroup *group)
{
    return builder->triangles && group->count <= builder->bvh->width ? BVH_LEAF_ROWS
                                                                     : BVH_NODE_ROWS;
}

static bool plan_below(const Builder *builder, const BvhGroup *group, size_t stack_left,
                       Subtree *subtree, Error *err)
{
    subtree->row_count += rows_of(builder, group);
    if (group->count <= builder->bvh->width)
        return true;
    Node node;
    plan_node(builder->bvh->width, group, stack_left, &node);
    bool ok = RESERVE(subtree->nodes, subtree->capacity, subtree->node_count + 1, err);
    if (ok)
        subtree->nodes[subtree->node_count++] = node;
    for (size_t i = 0; ok && i < node.count; i++)
        ok = plan_below(builder, &node.children[i], stack_left - (node.count - 1), subtree, err);
    return ok;
}

static bool plan_subtree(void *context, size_t index, Error *err)
{
    Builder *builder = context;
    return plan_below(builder, &builder->root.children[index],
                      builder->stack_size - (builder->root.count - 1), &builder->subtrees[index],
                      err);
}

static void write_node(const Bvh *bvh, const Node *node, size_t row)
{
    BvhBox boxes[BVH_MAX_WIDTH];
    for (size_t i = 0; i < node->count; i++)
        boxes[i] = node->children[i].box;
    bvh_write_boxes(bvh, row, boxes, node->count);
}

static uint32_t write_triangles(const Builder *builder, const BvhGroup *group, uint32_t row)
{
    for (size_t i = 0; i < builder->bvh->width; i++)
        if (i < group->count)
            bvh_write_triangle(builder->bvh, row, i, &builder->triangles[group->items[i].index]);
        else
            *bvh_word(builder->bvh, row + BVH_REFERENCE_ROW, i) = NO_TRIANGLE;
    return row | BVH_LEAF;
}

static uint32_t write_instances(const Bvh *bvh, const BvhGroup *group, uint32_t row)
{
    BvhBox boxes[BVH_MAX_WIDTH];
    for (size_t i = 0; i < group->count; i++) {
        boxes[i] = group->items[i].box;
        *bvh_word(bvh, row + BVH_CHILD_ROW, i) = group->items[i].index | BVH_LEAF | BVH_INSTANCE;
    }
    bvh_write_boxes(bvh, row, boxes, group->count);
    return row;
}

/* Returns the group as its parent names it. */
static uint32_t write_below(const Builder *builder, const BvhGroup *group, Subtree *subtree)
{
    const uint32_t row = (uint32_t)subtree->next_row;
    subtree->next_row += rows_of(builder, group);
    if (group->count <= builder->bvh->width)
        return builder->triangles ? write_triangles(builder, group, row)
                                  : write_instances(builder->bvh, group, row);
    const Node *node = &subtree->nodes[subtree->next_node++];
    write_node(builder->bvh, node, row);
    for (size_t i = 0; i < node->count; i++)
        *bvh_word(builder->bvh, row + BVH_CHILD_ROW, i) =
            write_below(builder, &node->children[i], subtree);
    return row;
}

static bool write_subtree(void *context, size_t index, Error *err)
{
    (void)err;
    Builder *builder = context;
    *bvh_word(builder->bvh, builder->bvh->first_row + BVH_CHILD_ROW, index) =
        write_below(builder, &builder->root.children[index], &builder->subtrees[index]);
    return true;
}

static bool for_each_subtree(Builder *builder, ParallelJob job, Error *err)
{
    if (builder->item_count >= LEAST_PARALLEL_ITEMS)
        return parallel_for(builder->root.count, job, builder, err);
    bool ok = true;
    for (size_t i = 0; ok && i < builder->root.count; i++)
        ok = job(builder, i, err);
    return ok;
}

static bool write_tree(Builder *builder, Error *err)
{
    Bvh *bvh = builder->bvh;
    bvh->row_count = BVH_NODE_ROWS;
    for (size_t i = 0; i < builder->root.count; i++) {
        builder->subtrees[i].next_row = bvh->first_row + bvh->row_count;
        bvh->row_count += builder->subtrees[i].row_count;
    }
    if (bvh->first_row + bvh->row_count > BVH_INDEX)
        return error_set(err, "the scene has too many triangles for a BVH of width %u", bvh->width);
    if (!ALLOCATE(bvh->words, bvh->row_count * bvh->width, err))
        return false;
    write_node(bvh, &builder->root, bvh->first_row);
    return for_each_subtree(builder, write_subtree, err);
}

/* Frees the group's items. */
static bool build(const BvhTriangle *triangles, const BvhGroup *all, size_t stack_size, Bvh *bvh,
                  Error *err)
{
    Builder builder = {
        .triangles = triangles, .bvh = bvh, .stack_size = stack_size, .item_count = all->count};
    bool ok = bvh->width == 4 || bvh->width == BVH_MAX_WIDTH ||
              error_set(err, "a BVH is 4 or 8 wide, not %u", bvh->width);
    if (ok)
        plan_node(bvh->width, all, stack_size, &builder.root);
    ok = ok && for_each_subtree(&builder, plan_subtree, err) && write_tree(&builder, err);
    for (size_t i = 0; i < builder.root.count; i++)
        free(builder.subtrees[i].nodes);
    free(all->items);
    return ok;
}

bool bvh_build(const BvhTriangle *triangles, size_t count, bool splits, Bvh *bvh, Error *err)
{
    BvhGroup all;
    /* Traversal pushes every child that it enters before it takes the nearest off again. */
    return bvh_list_items(triangles, count, splits, &all, err) &&
           build(triangles, &all, BVH_STACK_SIZE(bvh->width) - 1, bvh, err);
}

bool bvh_build_top(const Bounds *instances, size_t end, Bvh *bvh, Error *err)
{
    BvhItem *items;
    if (!ALLOCATE(items, end - 1, err))
        return false;
    for (uint32_t i = 1; i < end; i++)
        items[i - 1] = (BvhItem){bvh_box_of(instances[i]), i};
    const BvhGroup all = bvh_group_of(items, end - 1);
    /* The stack also holds the instances of a lowest node, and the way back from one. */
    return build(NULL, &all, BVH_TOP_STACK_SIZE(bvh->width) - bvh->width - 1, bvh, err);
}

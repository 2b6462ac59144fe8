/* Each child of the root, a limb, is planned on a core of its own. Its size is then known, so all
 * can be written side by side. */
#include "bake/world/bvh.h"

#include "bake/gpu_world.h"
#include "bake/world/bvh_items.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <float.h>
#include <string.h>

typedef struct {
    BvhGroup children[BVH_MAX_WIDTH];
    size_t count;
} Node;

typedef struct {
    Node *nodes; /* depth first */
    size_t node_count, capacity, row_count;
    size_t next_node, next_row; /* to be written */
} Limb;

typedef struct {
    const BvhTriangle *triangles;
    uint32_t width;
    Node root;
    Limb limbs[BVH_MAX_WIDTH];
    uint32_t *words;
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

static bool plan_below(uint32_t width, const BvhGroup *group, size_t stack_left, Limb *limb,
                       Error *err)
{
    limb->row_count += group->count <= width ? BVH_LEAF_ROWS : BVH_NODE_ROWS;
    if (group->count <= width)
        return true;
    Node node;
    plan_node(width, group, stack_left, &node);
    bool ok = RESERVE(limb->nodes, limb->capacity, limb->node_count + 1, err);
    if (ok)
        limb->nodes[limb->node_count++] = node;
    for (size_t i = 0; ok && i < node.count; i++)
        ok = plan_below(width, &node.children[i], stack_left - (node.count - 1), limb, err);
    return ok;
}

/* Traversal pushes every child that it hits before it takes the nearest off again. */
static size_t root_stack(uint32_t width) { return BVH_STACK_SIZE(width) - 1; }

static bool plan_limb(void *context, size_t index, Error *err)
{
    Builder *builder = context;
    return plan_below(builder->width, &builder->root.children[index],
                      root_stack(builder->width) - (builder->root.count - 1),
                      &builder->limbs[index], err);
}

static uint32_t *word_at(const Builder *builder, size_t row, size_t column)
{
    return &builder->words[row * builder->width + column];
}

static void put(const Builder *builder, size_t row, size_t column, float value)
{
    memcpy(word_at(builder, row, column), &value, sizeof value);
}

static void write_leaf(const Builder *builder, const BvhGroup *group, size_t row)
{
    for (size_t i = 0; i < group->count; i++) {
        const BvhTriangle *triangle = &builder->triangles[group->items[i].triangle];
        const Vec3 *corners = triangle->corners;
        const Vec3 vectors[] = {corners[0], vec3_sub(corners[1], corners[0]),
                                vec3_sub(corners[2], corners[0])};
        for (size_t k = 0; k < 3; k++) {
            put(builder, row + 3 * k, i, vectors[k].x);
            put(builder, row + 3 * k + 1, i, vectors[k].y);
            put(builder, row + 3 * k + 2, i, vectors[k].z);
        }
        const float longest = vec3_largest(vec3_max(vec3_abs(vectors[1]), vec3_abs(vectors[2])));
        put(builder, row + BVH_SLACK_ROW, i, 2.0f * FLT_EPSILON * longest);
        *word_at(builder, row + BVH_REFERENCE_ROW, i) = triangle->reference;
    }
}

/* Bit k of the octant is set for rays that run down axis k. */
static uint32_t order_for(const Node *node, size_t octant)
{
    const Vec3 way = {octant & 1 ? -1 : 1, octant & 2 ? -1 : 1, octant & 4 ? -1 : 1};
    float depths[BVH_MAX_WIDTH] = {0};
    for (size_t i = 0; i < node->count; i++) {
        const BvhBox *box = &node->children[i].box;
        const float depth = vec3_dot(vec3_add(vec3_load(box->low), vec3_load(box->high)), way);
        depths[i] = clamp_float(depth, -FLT_MAX, FLT_MAX);
    }
    uint32_t order = 0;
    for (uint32_t i = 0; i < BVH_MAX_WIDTH; i++) {
        uint32_t place = 0;
        for (uint32_t other = 0; other < BVH_MAX_WIDTH; other++)
            place += (depths[other] > depths[i]) | ((depths[other] == depths[i]) & (other < i));
        order |= i << 4 * place;
    }
    return order;
}

/* All but the children's rows. */
static void write_node(const Builder *builder, const Node *node, size_t row)
{
    for (size_t i = 0; i < builder->width; i++) {
        for (size_t axis = 0; axis < 3; axis++) {
            const float low = i < node->count ? node->children[i].box.low[axis] : INFINITY;
            const float high = i < node->count ? node->children[i].box.high[axis] : -INFINITY;
            /* Room for the rounding in the box test. */
            const float pad = i < node->count ? 4.0f * FLT_EPSILON * max_float(-low, high) : 0.0f;
            put(builder, row + 2 * axis, i, low - pad);
            put(builder, row + 2 * axis + 1, i, high + pad);
        }
        if (builder->width == BVH_MAX_WIDTH)
            *word_at(builder, row + BVH_ORDER_ROW, i) = order_for(node, i);
    }
}

/* Returns the group as its parent names it. */
static uint32_t write_below(const Builder *builder, const BvhGroup *group, Limb *limb)
{
    const uint32_t row = (uint32_t)limb->next_row;
    if (group->count <= builder->width) {
        limb->next_row += BVH_LEAF_ROWS;
        write_leaf(builder, group, row);
        return row | BVH_LEAF;
    }
    const Node *node = &limb->nodes[limb->next_node++];
    limb->next_row += BVH_NODE_ROWS;
    write_node(builder, node, row);
    for (size_t i = 0; i < node->count; i++)
        *word_at(builder, row + BVH_CHILD_ROW, i) = write_below(builder, &node->children[i], limb);
    return row;
}

static bool write_limb(void *context, size_t index, Error *err)
{
    (void)err;
    Builder *builder = context;
    *word_at(builder, BVH_CHILD_ROW, index) =
        write_below(builder, &builder->root.children[index], &builder->limbs[index]);
    return true;
}

static bool write_tree(Builder *builder, Bvh *bvh, Error *err)
{
    size_t row_count = BVH_NODE_ROWS;
    for (size_t i = 0; i < builder->root.count; i++) {
        builder->limbs[i].next_row = row_count;
        row_count += builder->limbs[i].row_count;
    }
    if (!ALLOCATE(builder->words, row_count * builder->width, err))
        return false;
    *bvh = (Bvh){builder->words, row_count * builder->width};
    write_node(builder, &builder->root, 0);
    return parallel_for(builder->root.count, write_limb, builder, err);
}

bool bvh_build(const BvhTriangle *triangles, size_t count, uint32_t width, Bvh *bvh, Error *err)
{
    *bvh = (Bvh){0};
    if (width != 4 && width != BVH_MAX_WIDTH)
        return error_set(err, "a BVH is 4 or 8 wide, not %u", width);
    BvhGroup all;
    if (!bvh_list_items(triangles, count, &all, err))
        return false;
    Builder builder = {.triangles = triangles, .width = width};
    plan_node(width, &all, root_stack(width), &builder.root);
    const bool ok = parallel_for(builder.root.count, plan_limb, &builder, err) &&
                    write_tree(&builder, bvh, err);
    for (size_t i = 0; i < builder.root.count; i++)
        free(builder.limbs[i].nodes);
    free(all.items);
    return ok;
}

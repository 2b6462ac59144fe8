#include "trace/bvh_items.h"

#include "base/memory.h"
#include "trace/gpu_bvh.h"

#include <float.h>

/* A triangle gains at most one corner from each side of a box. MOST_CUTS bounds the recursion. */
enum { MOST_CORNERS = 9, MOST_CUTS = 12 };

/* Of a box that is left whole, over the root of the boxes' mean half area. So only triangles that
 * are far longer than most are split. */
#define LONGEST_SIDE 7.0f

typedef struct {
    Vec3 corners[MOST_CORNERS];
    int count;
} Polygon;

typedef struct {
    BvhItem *items;
    size_t count, capacity;
    float longest; /* side of a box that is left whole */
} List;

static BvhItem item_round(const Vec3 *corners, int count, float pad, uint32_t triangle)
{
    Bounds bounds = {corners[0], corners[0]};
    for (int i = 1; i < count; i++)
        bounds = bounds_add(bounds, corners[i]);
    bounds = (Bounds){vec3_sub(bounds.min, vec3_splat(pad)), vec3_add(bounds.max, vec3_splat(pad))};
    return (BvhItem){bvh_box_of(bounds), triangle};
}

static Vec3 size_of(const BvhBox *box)
{
    return vec3_sub(vec3_load(box->high), vec3_load(box->low));
}

/* The part on one side of a plane. False if rounding has given it too many corners. */
static bool clip(const Polygon *polygon, int axis, float plane, float side, Polygon *part)
{
    part->count = 0;
    for (int i = 0; i < polygon->count; i++) {
        const Vec3 from = polygon->corners[i], to = polygon->corners[(i + 1) % polygon->count];
        const float a = side * (vec3_axis(from, axis) - plane),
                    b = side * (vec3_axis(to, axis) - plane);
        const bool crosses = (a < 0.0f && b > 0.0f) || (a > 0.0f && b < 0.0f);
        if (part->count + (a >= 0.0f) + crosses > MOST_CORNERS)
            return false;
        if (a >= 0.0f)
            part->corners[part->count++] = from;
        if (crosses)
            part->corners[part->count++] = vec3_lerp(from, to, a / (a - b));
    }
    return part->count > 0;
}

/* Cuts at the roundest number, so that the pieces of neighbouring triangles line up. */
static float cut_between(float low, float high)
{
    int exponent;
    (void)frexpf(high - low, &exponent);
    const float step = ldexpf(0.5f, exponent);
    return step * roundf(0.5f * (low + high) / step);
}

static void add_pieces(List *list, const Polygon *polygon, float pad, uint32_t triangle,
                       size_t slot, int depth)
{
    const BvhItem item = item_round(polygon->corners, polygon->count, 0.0f, triangle);
    const Vec3 size = size_of(&item.box);
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    const float plane = cut_between(item.box.low[axis], item.box.high[axis]);
    Polygon below, above;
    if (depth > 0 && vec3_largest(size) > list->longest && list->count < list->capacity &&
        clip(polygon, axis, plane, -1.0f, &below) && clip(polygon, axis, plane, 1.0f, &above)) {
        const size_t next = list->count++;
        add_pieces(list, &below, pad, triangle, slot, depth - 1);
        add_pieces(list, &above, pad, triangle, next, depth - 1);
    } else {
        list->items[slot] = item_round(polygon->corners, polygon->count, pad, triangle);
    }
}

bool bvh_list_items(const BvhTriangle *triangles, size_t count, bool splits, BvhGroup *all,
                    Error *err)
{
    List list = {.count = count, .capacity = count + (splits ? count / 2 : 0)};
    if (!ALLOCATE(list.items, list.capacity, err))
        return false;
    double area = 0.0;
    for (size_t i = 0; i < count; i++) {
        list.items[i] = item_round(triangles[i].corners, 3, 0.0f, (uint32_t)i);
        area += bvh_half_area(&list.items[i].box);
    }
    list.longest = LONGEST_SIDE * (float)sqrt(area / (double)max_size(count, 1));
    for (size_t i = 0; splits && i < count; i++) {
        const BvhBox *box = &list.items[i].box;
        if (!(vec3_largest(size_of(box)) > list.longest) ||
            (triangles[i].reference & TRIANGLE_CUTOUT))
            continue;
        const Vec3 *corners = triangles[i].corners;
        const float furthest =
            vec3_largest(vec3_max(vec3_abs(vec3_load(box->low)), vec3_abs(vec3_load(box->high))));
        /* The padding covers the rounding of the cuts. */
        add_pieces(&list, &(Polygon){{corners[0], corners[1], corners[2]}, 3},
                   16.0f * FLT_EPSILON * furthest, (uint32_t)i, i, MOST_CUTS);
    }
    *all = bvh_group_of(list.items, list.count);
    return true;
}

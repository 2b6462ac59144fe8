#include "trace/bvh_rows.h"

#include "trace/gpu_bvh.h"

#include <float.h>
#include <string.h>

static void put(const Bvh *bvh, size_t row, size_t column, float value)
{
    memcpy(bvh_word(bvh, row, column), &value, sizeof value);
}

void bvh_write_triangle(const Bvh *bvh, size_t row, size_t column, const BvhTriangle *triangle)
{
    const Vec3 *corners = triangle->corners;
    const Vec3 vectors[] = {corners[0], vec3_sub(corners[1], corners[0]),
                            vec3_sub(corners[2], corners[0])};
    for (size_t k = 0; k < 3; k++) {
        put(bvh, row + 3 * k, column, vectors[k].x);
        put(bvh, row + 3 * k + 1, column, vectors[k].y);
        put(bvh, row + 3 * k + 2, column, vectors[k].z);
    }
    const float longest = vec3_largest(vec3_max(vec3_abs(vectors[1]), vec3_abs(vectors[2])));
    put(bvh, row + BVH_ERROR_ROW, column, 2.0f * FLT_EPSILON * longest);
    *bvh_word(bvh, row + BVH_REFERENCE_ROW, column) = triangle->reference;
}

/* The columns from far to near, by their centres. Bit k of the octant is set for rays that run down
 * axis k. */
static uint32_t order_for(const BvhBox *boxes, size_t count, size_t octant)
{
    const Vec3 way = {octant & 1 ? -1 : 1, octant & 2 ? -1 : 1, octant & 4 ? -1 : 1};
    float depths[BVH_MAX_WIDTH] = {0};
    for (size_t i = 0; i < count; i++) {
        const BvhBox *box = &boxes[i];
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

void bvh_write_boxes(const Bvh *bvh, size_t row, const BvhBox *boxes, size_t count)
{
    for (size_t i = 0; i < bvh->width; i++) {
        for (size_t axis = 0; axis < 3; axis++) {
            const float low = i < count ? boxes[i].low[axis] : INFINITY;
            const float high = i < count ? boxes[i].high[axis] : -INFINITY;
            /* Room for the rounding in the slab test. */
            const float pad = i < count ? 4.0f * FLT_EPSILON * max_float(-low, high) : 0.0f;
            put(bvh, row + 2 * axis, i, low - pad);
            put(bvh, row + 2 * axis + 1, i, high + pad);
        }
        if (bvh->width == BVH_MAX_WIDTH)
            *bvh_word(bvh, row + BVH_ORDER_ROW, i) = order_for(boxes, count, i);
    }
}

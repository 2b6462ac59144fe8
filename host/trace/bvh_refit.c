#include "trace/bvh_rows.h"
#include "trace/gpu_bvh.h"

typedef struct {
    const BvhTriangle *triangles;
    const Bounds *instances;
    const Bvh *bvh;
    double area; /* half that of the nodes so far */
} Refit;

static Bounds refit_leaf(const Refit *refit, uint32_t row)
{
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < refit->bvh->width; i++) {
        const uint32_t reference = *bvh_word(refit->bvh, row + BVH_REFERENCE_ROW, i);
        if (reference == NO_TRIANGLE)
            break;
        const BvhTriangle *triangle = &refit->triangles[reference & TRIANGLE_INDEX];
        bvh_write_triangle(refit->bvh, row, i, triangle);
        for (int corner = 0; corner < 3; corner++)
            bounds = bounds_add(bounds, triangle->corners[corner]);
    }
    return bounds;
}

static Bounds refit_node(Refit *refit, uint32_t row)
{
    BvhBox boxes[BVH_MAX_WIDTH];
    Bounds all = bounds_empty();
    size_t count = 0;
    for (; count < refit->bvh->width; count++) {
        const uint32_t child = *bvh_word(refit->bvh, row + BVH_CHILD_ROW, count);
        if (!child)
            break;
        const Bounds bounds = child & BVH_INSTANCE ? refit->instances[child & BVH_INDEX]
                              : child & BVH_LEAF   ? refit_leaf(refit, child & BVH_INDEX)
                                                   : refit_node(refit, child);
        boxes[count] = bvh_box_of(bounds);
        all = bounds_union(all, bounds);
    }
    bvh_write_boxes(refit->bvh, row, boxes, count);
    const BvhBox box = bvh_box_of(all);
    refit->area += bvh_half_area(&box);
    return all;
}

double bvh_refit(const BvhTriangle *triangles, const Bounds *instances, Bvh *bvh)
{
    Refit refit = {triangles, instances, bvh, 0.0};
    const BvhBox root = bvh_box_of(refit_node(&refit, bvh->first_row));
    return refit.area / bvh_half_area(&root);
}

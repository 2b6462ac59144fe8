/* The boxes that a BVH is built over. */
#pragma once

#include "trace/bvh.h"
#include "trace/bvh_split.h"

/* One for each triangle. With `splits`, a long opaque one gets several (early split clipping),
 * since its own box would overlap much that lies round it. The caller frees the group's items. */
bool bvh_list_items(const BvhTriangle *triangles, size_t count, bool splits, BvhGroup *all,
                    Error *err);

/* The boxes that a BVH is built over. */
#pragma once

#include "bake/world/bvh.h"
#include "bake/world/bvh_split.h"

/* One for each triangle, and several for a long opaque one, whose own box would overlap much that
 * lies round it. The caller frees the group's items. */
bool bvh_list_items(const BvhTriangle *triangles, size_t count, BvhGroup *all, Error *err);

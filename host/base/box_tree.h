/* A small BVH for searches on the host. Its shape is fixed by the items' centres, and an item is
 * found only once it has been given a box. */
#pragma once

#include "base/error.h"
#include "base/vector.h"

typedef struct {
    Bounds *nodes;    /* a binary heap from 1, whose second half is the leaves */
    uint32_t *items;  /* by leaf */
    uint32_t *leaves; /* by item */
    size_t leaf_count;
} BoxTree;

/* Free it even after a failure. */
bool box_tree_create(const Vec3 *centres, size_t count, BoxTree *tree, Error *err);
/* The box may be infinite. */
void box_tree_insert(BoxTree *tree, uint32_t item, Bounds box);

/* Returns the search's radius from now on, which is negative to end it. */
typedef double BoxVisitor(void *context, uint32_t item, double radius);

/* Visits the items whose boxes are within `radius` of the point, nearer branches first. */
void box_tree_search(const BoxTree *tree, Vec3 point, double radius, BoxVisitor *visit,
                     void *context);

/* A zeroed tree is empty, and safe to free. */
void box_tree_free(BoxTree *tree);

/* Writes the nodes and leaves of a tree. A row's number is the one that it has on the device. */
#pragma once

#include "trace/bvh.h"
#include "trace/bvh_split.h"

static inline uint32_t *bvh_word(const Bvh *bvh, size_t row, size_t column)
{
    return &bvh->words[(row - bvh->first_row) * bvh->width + column];
}

void bvh_write_triangle(const Bvh *bvh, size_t row, size_t column, const BvhTriangle *triangle);
/* All of a node but its children's rows. */
void bvh_write_boxes(const Bvh *bvh, size_t row, const BvhBox *boxes, size_t count);

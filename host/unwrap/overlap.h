/* Overlap tests among many boxes or triangles in 2D. */
#pragma once

#include "base/error.h"
#include "unwrap/plane.h"

#include <stdint.h>

typedef struct {
    UvBox box;
    uint32_t index;
} BoxedItem;

typedef bool (*PairTest)(const void *context, uint32_t a, uint32_t b);

/* Whether `test` holds for any two items whose boxes meet. Reorders the items. */
bool overlap_any_pair(BoxedItem *items, size_t count, PairTest test, const void *context);

/* Whether any two of the listed triangles cut into each other by more than `depth`. */
bool overlap_find(const Vec2 *corners, const uint32_t *triangles, size_t count, float depth,
                  bool *found, Error *err);

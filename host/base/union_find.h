/* Disjoint sets. `parents` starts with each item as its own; a set's root is its lowest item. */
#pragma once

#include <stdint.h>

static inline uint32_t union_find_root(uint32_t *parents, uint32_t item)
{
    while (parents[item] != item) {
        parents[item] = parents[parents[item]];
        item = parents[item];
    }
    return item;
}

/* Returns the root of the joined set. */
static inline uint32_t union_find_join(uint32_t *parents, uint32_t a, uint32_t b)
{
    const uint32_t first = union_find_root(parents, a), second = union_find_root(parents, b);
    return parents[first] = parents[second] = first < second ? first : second;
}

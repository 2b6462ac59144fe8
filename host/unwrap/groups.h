/* Sorting and grouping of indices. The order never depends on the C library. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

#define NO_INDEX UINT32_MAX

typedef struct {
    size_t count;
    uint32_t *starts; /* count + 1 of them, into `members` */
    uint32_t *members;
} Groups;

/* A counting sort: group k lists, in rising order, each i with keys[i] == k. NO_INDEX is left
 * out. */
bool groups_build(const uint32_t *keys, size_t key_count, size_t group_count, Groups *out,
                  Error *err);
void groups_free(Groups *groups);

static inline uint32_t *group_members(const Groups *groups, size_t group)
{
    return groups->members + groups->starts[group];
}

static inline size_t group_size(const Groups *groups, size_t group)
{
    return groups->starts[group + 1] - groups->starts[group];
}

/* An index with its sort key. Ties go by index. */
typedef struct {
    double key;
    uint32_t index;
} Ranked;

static inline bool ranked_before(Ranked a, Ranked b)
{
    return a.key < b.key || (a.key == b.key && a.index < b.index);
}

void ranked_sort(Ranked *items, size_t count);

/* Union-find. A set's representative is its lowest member. NULL on failure. */
uint32_t *sets_create(size_t count, Error *err);
uint32_t sets_find(uint32_t *sets, uint32_t member);
void sets_join(uint32_t *sets, uint32_t a, uint32_t b);

#include "unwrap/groups.h"

#include "base/memory.h"

bool groups_build(const uint32_t *keys, size_t key_count, size_t group_count, Groups *out,
                  Error *err)
{
    *out = (Groups){.count = group_count};
    if (!ALLOCATE(out->starts, group_count + 2, err) || !ALLOCATE(out->members, key_count, err)) {
        groups_free(out);
        return false;
    }
    for (size_t i = 0; i < key_count; i++)
        if (keys[i] != NO_INDEX)
            out->starts[keys[i] + 2]++;
    for (size_t group = 0; group < group_count; group++)
        out->starts[group + 2] += out->starts[group + 1];
    for (uint32_t i = 0; i < key_count; i++)
        if (keys[i] != NO_INDEX)
            out->members[out->starts[keys[i] + 1]++] = i;
    return true;
}

void groups_free(Groups *groups)
{
    free(groups->starts);
    free(groups->members);
    *groups = (Groups){0};
}

static int compare_ranked(const void *left, const void *right)
{
    const Ranked *a = left, *b = right;
    return ranked_before(*b, *a) - ranked_before(*a, *b);
}

void ranked_sort(Ranked *items, size_t count)
{
    if (count > 1)
        qsort(items, count, sizeof *items, compare_ranked);
}

uint32_t *sets_create(size_t count, Error *err)
{
    uint32_t *sets = memory_array(count, sizeof *sets, err);
    for (uint32_t i = 0; sets && i < count; i++)
        sets[i] = i;
    return sets;
}

uint32_t sets_find(uint32_t *sets, uint32_t member)
{
    while (sets[member] != member) {
        sets[member] = sets[sets[member]];
        member = sets[member];
    }
    return member;
}

void sets_join(uint32_t *sets, uint32_t a, uint32_t b)
{
    a = sets_find(sets, a);
    b = sets_find(sets, b);
    sets[a > b ? a : b] = a > b ? b : a;
}

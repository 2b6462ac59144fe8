#include "render/realtime/relit_probes.h"

#include "bake/probe_filters.h"
#include "bake/probe_grid.h"
#include "base/memory.h"

#include <string.h>

bool relit_probes_create(const ProbeSet *baked, RelitProbes *probes, Error *err)
{
    *probes = (RelitProbes){.baked = baked, .sum = *baked};
    probes->sum.probes = memory_copy(baked->probes, baked->count, sizeof(Probe), err);
    return probes->sum.probes && ALLOCATE(probes->part.probes, baked->count, err) &&
           ALLOCATE(probes->numbers, baked->count, err) &&
           ALLOCATE(probes->gathered, baked->count, err);
}

static uint32_t planes_up_to(const ProbeGrid *grid, int axis, float x)
{
    uint32_t count = 0;
    while (count < grid->size[axis] && grid->planes[axis][count] <= x)
        count++;
    return count;
}

static void list_part(RelitProbes *probes)
{
    const ProbeGrid *grid = &probes->baked->grid;
    const uint32_t *first = probes->first, *size = probes->part.grid.size;
    size_t count = 0;
    for (uint32_t z = first[2]; z < first[2] + size[2]; z++)
        for (uint32_t y = first[1]; y < first[1] + size[1]; y++)
            for (uint32_t x = first[0]; x < first[0] + size[0]; x++)
                probes->numbers[count++] = (z * grid->size[1] + y) * grid->size[0] + x;
    for (size_t i = probe_grid_count(grid); i < probes->baked->count; i++)
        probes->numbers[count++] = (uint32_t)i;
    probes->part.count = count;
}

bool relit_probes_choose(RelitProbes *probes, Bounds region)
{
    const ProbeGrid *grid = &probes->baked->grid;
    if (bounds_is_empty(region)) {
        probes->part.count = 0;
        return false;
    }
    bool is_other = probes->part.count == 0;
    const uint32_t margin = probe_grid_support(probes->baked) + PROBE_FILTER_REACH;
    for (int axis = 0; axis < 3; axis++) {
        const uint32_t below = planes_up_to(grid, axis, vec3_axis(region.min, axis));
        const uint32_t end = (uint32_t)min_size(
            planes_up_to(grid, axis, vec3_axis(region.max, axis)) + margin, grid->size[axis]);
        const uint32_t first = (uint32_t)min_size(below > margin ? below - margin : 0, end);
        is_other |= first != probes->first[axis] || end - first != probes->part.grid.size[axis];
        probes->first[axis] = first;
        probes->part.grid.size[axis] = end - first;
    }
    if (is_other)
        list_part(probes);
    return is_other;
}

bool relit_probes_finish(RelitProbes *probes, Error *err)
{
    ProbeSet *part = &probes->part;
    if (part->count == 0)
        return true;
    for (size_t i = 0; i < part->count; i++) {
        part->probes[i] = probes->baked->probes[probes->numbers[i]];
        memcpy(part->probes[i].light.sh, probes->gathered[i], sizeof(Harmonics));
    }
    if (!probes_smooth(part, err) || !probes_fill_buried(part, err))
        return false;
    for (size_t i = 0; i < part->count; i++) {
        const uint32_t number = probes->numbers[i];
        for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
            probes->sum.probes[number].light.sh[k] =
                vec3_add(probes->baked->probes[number].light.sh[k], part->probes[i].light.sh[k]);
    }
    return true;
}

void relit_probes_free(RelitProbes *probes)
{
    free(probes->sum.probes);
    free(probes->part.probes);
    free(probes->numbers);
    free(probes->gathered);
    *probes = (RelitProbes){0};
}

#include "bake/probe_filters.h"

#include "base/memory.h"

#include <string.h>

Probe *probe_neighbour(const ProbeSet *set, size_t index, int axis, int step)
{
    const uint32_t *size = set->grid.size;
    const uint32_t stride = axis == 0 ? 1 : axis == 1 ? size[0] : size[0] * size[1];
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a grid with a probe has no side of 0 */
    const uint32_t place = (uint32_t)index / stride % size[axis];
    if (step < 0)
        return place > 0 ? &set->probes[index - stride] : NULL;
    return place + 1 < size[axis] ? &set->probes[index + stride] : NULL;
}

static bool sees(const Probe *from, const Probe *to, int axis, int side)
{
    return to && !to->buried && !from->buried &&
           fabsf(from->reach[axis][side]) > vec3_distance(from->position, to->position);
}

/* Draws each grid probe towards the line between its two neighbours along an axis, where it sees
 * both. That leaves even gradients alone, and over three axes removes most of the noise. */
static void smooth_along(ProbeSet *set, int axis, Harmonics *before)
{
    const size_t count = probe_grid_count(&set->grid);
    for (size_t i = 0; i < count; i++)
        memcpy(before[i], set->probes[i].light.sh, sizeof before[i]);
    for (size_t i = 0; i < count; i++) {
        Probe *probe = &set->probes[i];
        const Probe *below = probe_neighbour(set, i, axis, -1),
                    *above = probe_neighbour(set, i, axis, 1);
        if (!sees(probe, below, axis, 0) || !sees(probe, above, axis, 1))
            continue;
        const float t = vec3_distance(below->position, probe->position) /
                        vec3_distance(below->position, above->position);
        const Vec3 *low = before[below - set->probes], *high = before[above - set->probes];
        for (int k = 0; k < SH_COEFFICIENT_COUNT; k++)
            probe->light.sh[k] = vec3_lerp(before[i][k], vec3_lerp(low[k], high[k], t), 0.4f);
    }
}

bool probes_smooth(ProbeSet *set, Error *err)
{
    Harmonics *before;
    if (!ALLOCATE(before, probe_grid_count(&set->grid), err))
        return false;
    for (int axis = 0; axis < 3; axis++)
        smooth_along(set, axis, before);
    free(before);
    return true;
}

bool probes_fill_buried(ProbeSet *set, Error *err)
{
    const size_t count = probe_grid_count(&set->grid);
    uint8_t *filled_in; /* the round, from 1 */
    if (!ALLOCATE(filled_in, count, err))
        return false;
    for (int round = 1; round <= PROBE_FILL_ROUNDS; round++)
        for (size_t i = 0; i < count; i++) {
            if (!set->probes[i].buried || filled_in[i])
                continue;
            ProbeLight sum = {0};
            float sources = 0.0f;
            for (int side = 0; side < 6; side++) {
                const Probe *other = probe_neighbour(set, i, side / 2, side % 2 ? 1 : -1);
                const int its_round = other ? filled_in[other - set->probes] : 0;
                if (other && (!other->buried || (its_round > 0 && its_round < round))) {
                    probe_light_add(&sum, &other->light, 1.0f);
                    sources += 1.0f;
                }
            }
            if (sources > 0.0f) {
                set->probes[i].light = (ProbeLight){0};
                probe_light_add(&set->probes[i].light, &sum, 1.0f / sources);
                filled_in[i] = (uint8_t)round;
            }
        }
    free(filled_in);
    return true;
}

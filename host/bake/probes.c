#include "bake/probes.h"

#include "common/gpu_geometry.h"

#include <stdlib.h>
#include <string.h>

void probe_light_add(ProbeLight *sum, const ProbeLight *light, float weight)
{
    for (int i = 0; i < SH_COEFFICIENT_COUNT; i++)
        sum->sh[i] = vec3_add_scaled(sum->sh[i], light->sh[i], weight);
    for (int i = 0; i < MOST_MASK_CHANNELS; i++)
        sum->occlusion[i] += light->occlusion[i] * weight;
    sum->sky_occlusion += light->sky_occlusion * weight;
}

/* Where a coordinate lies between two planes of the grid. */
typedef struct {
    size_t plane[2];
    float weight[2], distance[2], gap;
} Interval;

static Interval locate(const float *planes, size_t count, float x)
{
    if (count == 1)
        return (Interval){.weight = {1.0f, 0.0f}, .gap = 1.0f};
    size_t low = 0, high = count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(x < planes[middle] ? &high : &low) = middle;
    }
    const float gap = planes[high] - planes[low];
    const float t = clamp_float((x - planes[low]) / gap, 0.0f, 1.0f);
    return (Interval){{low, high}, {1.0f - t, t}, {t * gap, (1.0f - t) * gap}, gap};
}

/* Fades a probe out towards the first surface along an axis, so that its light stays on its own
 * side of walls and floors. A point on a surface belongs to the front. */
static float within_reach(float reach, float distance, float gap)
{
    if (fabsf(reach) > gap)
        return 1.0f;
    const float end = reach > 0.0f ? reach + 0.02f * gap : -0.98f * reach;
    const float t = clamp_float((end - distance) / min_float(end, 0.5f * gap), 0.0f, 1.0f);
    return t * t * (3.0f - 2.0f * t);
}

/* The visibility of the point from each corner of a cell, along one axis. A corner also takes that
 * of the corners which it can see: one diagonally outside a room has no wall on its own axes. */
static void visibility_along(const Probe *const corners[8], const Interval intervals[3], int axis,
                             float seen[8])
{
    bool any_hidden = false;
    for (int corner = 0; corner < 8; corner++) {
        const int side = corner >> axis & 1;
        seen[corner] = within_reach(corners[corner]->reach[axis][!side],
                                    intervals[axis].distance[side], intervals[axis].gap);
        any_hidden |= seen[corner] < 1.0f;
    }
    for (int turn = 1; any_hidden && turn < 3; turn++) {
        const int across = (axis + turn) % 3;
        float own[8];
        memcpy(own, seen, sizeof own);
        for (int corner = 0; corner < 8; corner++) {
            const int side = corner >> across & 1;
            /* The other corner's influence ends with its weight, which keeps cells continuous. */
            const float influence = min_float(4.0f * intervals[across].weight[!side], 1.0f);
            if (fabsf(corners[corner]->reach[across][!side]) > intervals[across].gap)
                seen[corner] =
                    min_float(own[corner], lerp_float(1.0f, own[corner ^ 1 << across], influence));
        }
    }
}

static ProbeLight sample_grid(const ProbeSet *set, Vec3 position)
{
    const ProbeGrid *grid = &set->grid;
    Interval intervals[3];
    for (int axis = 0; axis < 3; axis++)
        intervals[axis] = locate(grid->planes[axis], grid->size[axis], vec3_axis(position, axis));
    const Probe *corners[8];
    float weights[8], seen[3][8], total = 0.0f;
    for (int corner = 0; corner < 8; corner++) {
        size_t index = 0;
        weights[corner] = 1.0f;
        for (int axis = 2; axis >= 0; axis--) {
            index = index * grid->size[axis] + intervals[axis].plane[corner >> axis & 1];
            weights[corner] *= intervals[axis].weight[corner >> axis & 1];
        }
        corners[corner] = &set->probes[index];
    }
    for (int axis = 0; axis < 3; axis++)
        visibility_along(corners, intervals, axis, seen[axis]);
    for (int corner = 0; corner < 8; corner++) {
        weights[corner] *= seen[0][corner] * seen[1][corner] * seen[2][corner] + HIDDEN_WEIGHT;
        total += weights[corner];
    }
    ProbeLight sum = {0};
    for (int corner = 0; corner < 8; corner++)
        probe_light_add(&sum, &corners[corner]->light, weights[corner] / total);
    return sum;
}

/* Inverse distance weighting. Beside a grid, which weighs 1, it ends at the grid's spacing. */
static double scattered_weight(const ProbeSet *set, const Probe *probe, Vec3 position)
{
    if (probe->buried)
        return 0.0;
    const double d = vec3_distance(probe->position, position) / set->spacing + 1e-6;
    if (probe_grid_count(&set->grid) == 0)
        return 1.0 / (d * d * d * d * d * d);
    return d < 1.0 ? (1.0 - d) * (1.0 - d) / (d * d) : 0.0;
}

ProbeLight probes_sample(const ProbeSet *set, Vec3 position)
{
    const size_t grid_count = probe_grid_count(&set->grid);
    double total = grid_count > 0;
    for (size_t i = grid_count; i < set->count; i++)
        total += scattered_weight(set, &set->probes[i], position);
    ProbeLight sum = {0};
    if (!(total > 0.0)) {
        for (int i = 0; i < MOST_MASK_CHANNELS; i++)
            sum.occlusion[i] = 1.0f;
        return sum;
    }
    if (grid_count > 0) {
        const ProbeLight from_grid = sample_grid(set, position);
        probe_light_add(&sum, &from_grid, (float)(1.0 / total));
    }
    for (size_t i = grid_count; i < set->count; i++) {
        const float weight = (float)(scattered_weight(set, &set->probes[i], position) / total);
        if (weight > 0.0f)
            probe_light_add(&sum, &set->probes[i].light, weight);
    }
    return sum;
}

size_t probes_buried_count(const ProbeSet *set)
{
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++)
        count += set->probes[i].buried;
    return count;
}

void probes_free(ProbeSet *set)
{
    free(set->probes);
    for (int axis = 0; axis < 3; axis++)
        free(set->grid.planes[axis]);
    *set = (ProbeSet){0};
}

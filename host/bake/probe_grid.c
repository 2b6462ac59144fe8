#include "bake/probe_grid.h"

#include "common/gpu_geometry.h"

#include <string.h>

/* The cosines of the angle to a wall's ray within which the wall counts in full, and at all. Only
 * an oblique ray may meet a room whose corner points at the probe. */
static const float FULL_COSINE = 0.45f, LEAST_COSINE = 0.2f;

/* Where a cell's own probes weigh less than this, those round it make up for them. */
static const float LEAST_WEIGHT = 1e-3f;

/* A square corner has a probe inside it within this many cells. The rays of farther ones are too
 * short to be trusted. */
static const float FARTHEST_CELLS = 2.4f;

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

/* Fades a probe out towards a surface, so that its light stays on its own side of walls and
 * floors. A point on a surface belongs to the front. */
static float fade_towards(float reach, float distance, float gap)
{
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
        const float reach = corners[corner]->reach[axis][!side], gap = intervals[axis].gap;
        seen[corner] =
            fabsf(reach) > gap ? 1.0f : fade_towards(reach, intervals[axis].distance[side], gap);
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

/* For a bake that has no walls. */
static void visibility_by_axes(const Probe *const corners[8], const Interval intervals[3],
                               float seen[8])
{
    float along[3][8];
    for (int axis = 0; axis < 3; axis++)
        visibility_along(corners, intervals, axis, along[axis]);
    for (int corner = 0; corner < 8; corner++)
        seen[corner] = along[0][corner] * along[1][corner] * along[2][corner];
}

Vec3 probe_wall_ray(unsigned ray)
{
    const int place = (int)ray + (ray >= 13); /* in a cube of 3 x 3 x 3, without its centre */
    const int x = place % 3 - 1, y = place / 3 % 3 - 1, z = place / 9 - 1;
    static const float SCALES[] = {0.0f, 1.0f, 0.70710678f, 0.57735027f};
    return vec3_scale((Vec3){(float)x, (float)y, (float)z}, SCALES[x * x + y * y + z * z]);
}

/* A wall's plane may run on where the wall does not, so it counts only near its own ray. */
static float visibility_by_walls(const ProbeSet *set, const Probe *probe, Vec3 position)
{
    const Vec3 offset = vec3_sub(position, probe->position);
    const float length = vec3_length(offset);
    float seen = 1.0f;
    for (uint32_t i = 0; i < probe->wall_count && seen > 0.0f; i++) {
        const ProbeWall *wall = &set->walls[probe->first_wall + i];
        const float distance = vec3_dot(offset, probe_wall_normal(wall));
        if (distance <= 0.0f || distance < 0.98f * fabsf(wall->reach) - 0.5f * set->spacing)
            continue;
        const float cosine = vec3_dot(offset, probe_wall_ray(wall->ray)) / length;
        const float influence =
            clamp_float((cosine - LEAST_COSINE) / (FULL_COSINE - LEAST_COSINE), 0.0f, 1.0f);
        seen = min_float(
            seen, 1.0f - influence * (1.0f - fade_towards(wall->reach, distance, set->spacing)));
    }
    return seen;
}

uint32_t probe_grid_support(const ProbeSet *set) { return set->walls ? 2 : 1; }

/* The corner of a slanted room can reach into a cell whose probes are all outside it. This adds
 * the probes within two cells, and returns their weight. One that met no wall is not in the room.
 */
static float add_surroundings(const ProbeSet *set, const Interval intervals[3], Vec3 position,
                              float scale, ProbeLight *sum)
{
    float total = 0.0f;
    for (int place = 0; place < 64; place++) {
        size_t index = 0;
        float weight = scale, cells_squared = 0.0f;
        for (int axis = 2; axis >= 0; axis--) {
            const int step = (place >> 2 * axis & 3) - 1;
            const size_t plane = intervals[axis].plane[0] + (size_t)step;
            const float cells = fabsf((float)step - intervals[axis].weight[1]),
                        tent = 1.0f - 0.5f * cells;
            cells_squared += cells * cells;
            weight *= plane < set->grid.size[axis] ? tent * tent : 0.0f;
            index = index * set->grid.size[axis] + plane;
        }
        weight *= 1.0f - cells_squared / (FARTHEST_CELLS * FARTHEST_CELLS);
        if (!(weight > 0.0f) || set->probes[index].buried || set->probes[index].wall_count == 0)
            continue;
        weight *= visibility_by_walls(set, &set->probes[index], position);
        probe_light_add(sum, &set->probes[index].light, weight);
        total += weight;
    }
    return total;
}

ProbeLight probe_grid_sample(const ProbeSet *set, Vec3 position)
{
    const ProbeGrid *grid = &set->grid;
    Interval intervals[3];
    float within[3]; /* beyond the grid, its outermost values hold */
    for (int axis = 0; axis < 3; axis++) {
        const float *planes = grid->planes[axis];
        within[axis] =
            clamp_float(vec3_axis(position, axis), planes[0], planes[grid->size[axis] - 1]);
        intervals[axis] = locate(planes, grid->size[axis], within[axis]);
    }
    const Probe *corners[8];
    float weights[8], seen[8], total = 0.0f;
    for (int corner = 0; corner < 8; corner++) {
        size_t index = 0;
        weights[corner] = 1.0f;
        for (int axis = 2; axis >= 0; axis--) {
            index = index * grid->size[axis] + intervals[axis].plane[corner >> axis & 1];
            weights[corner] *= intervals[axis].weight[corner >> axis & 1];
        }
        corners[corner] = &set->probes[index];
        if (set->walls)
            seen[corner] = visibility_by_walls(set, corners[corner], vec3_load(within));
    }
    if (!set->walls)
        visibility_by_axes(corners, intervals, seen);
    for (int corner = 0; corner < 8; corner++) {
        weights[corner] *= seen[corner] + HIDDEN_WEIGHT;
        total += weights[corner];
    }
    ProbeLight sum = {0};
    if (set->walls && total < LEAST_WEIGHT) {
        ProbeLight around = {0};
        total += add_surroundings(set, intervals, vec3_load(within), LEAST_WEIGHT - total, &around);
        probe_light_add(&sum, &around, 1.0f / total);
    }
    for (int corner = 0; corner < 8; corner++)
        probe_light_add(&sum, &corners[corner]->light, weights[corner] / total);
    return sum;
}

/* A k-nearest-neighbour search in a hashed grid, and a test for walls between two points. */
#pragma once

#include "realtime/gpu_transport.h"
#include "trace/traverse.h"

typedef struct {
    GROUP_FIELDS(GRID_ARGUMENTS)
} Grid;

/* The nearest first. */
typedef struct {
    uint count, points[SITE_NEIGHBOURS];
    float distances[SITE_NEIGHBOURS];
} Nearest;

INLINE void keep_nearest(Nearest *nearest, uint most, uint point, float distance)
{
    for (uint i = 0; i < nearest->count; i++)
        if (nearest->points[i] == point) /* two cells may share a bucket */
            return;
    nearest->count = min(nearest->count + 1, most);
    uint slot = nearest->count - 1;
    for (; slot > 0 && nearest->distances[slot - 1] > distance; slot--) {
        nearest->points[slot] = nearest->points[slot - 1];
        nearest->distances[slot] = nearest->distances[slot - 1];
    }
    nearest->points[slot] = point;
    nearest->distances[slot] = distance;
}

/* Distances are squared, in search radii. Height above the surface counts fivefold, to keep layers
 * apart, and a different normal adds `turn_cost` times one minus the cosine. */
typedef struct {
    int span; /* the cells along each side of the block that is searched: 2 or 4 */
    uint most;
    float turn_cost, farthest;
} Search;

INLINE void find_nearest(const Grid *grid, float3 position, float3 normal, float size,
                         Search search, Nearest *nearest)
{
    const float per_reach = 1.0f / (grid->info.reach * size);
    const float3 corner = position * (0.5f * per_reach) - 0.5f * (search.span - 1);
    const int3 first = convert_int3(floor(clamp(corner, -FARTHEST_CELL, FARTHEST_CELL)));
    const int bits = search.span / 2, last = search.span - 1;
    nearest->count = 0;
#pragma nounroll
    for (int cell = 0; cell < 1 << 3 * bits; cell++) {
        const uint bucket = GRID_BUCKET(first.x + (cell & last), first.y + (cell >> bits & last),
                                        first.z + (cell >> 2 * bits), grid->info.bucket_mask);
        for (uint i = grid->starts[bucket], end = grid->starts[bucket + 1]; i < end; i++) {
            __global const GpuGridEntry *entry = &grid->entries[i];
            const float3 offset = (FLOAT3(entry->position) - position) * per_reach;
            const float distance = dot3f(offset, offset) + 4.0f * square(dot3f(offset, normal)) +
                                   search.turn_cost * (1.0f - dot3f(FLOAT3(entry->normal), normal));
            if (!(distance < search.farthest) || entry->size != size)
                continue;
            keep_nearest(nearest, search.most, entry->point, distance);
            if (nearest->count == search.most)
                search.farthest = nearest->distances[search.most - 1];
        }
    }
}

INLINE bool is_clear(const TraceScene *scene, float3 from, float3 to)
{
    return trace_transmittance(scene, ray_between(from, to), (RayFilter){0}) > 0.5f;
}

/* Whether two points see each other: directly, or by way of a point raised over a curve or step. */
NOT_INLINED bool are_connected(const TraceScene *scene, const Interaction *from,
                               __global const GpuPoint *to)
{
    const float3 start = from->position, end = FLOAT3(to->position);
    if (is_clear(scene, start, end))
        return true;
    const float3 top =
        0.5f * (start + end) + (from->normal + FLOAT3(to->normal)) * (0.2f * length3f(end - start));
    return is_clear(scene, start, top) && is_clear(scene, end, top);
}

INLINE Interaction surface_of_point(__global const GpuPoint *point)
{
    return (Interaction){FLOAT3(point->position), FLOAT3(point->normal),
                         FLOAT3(point->face_normal)};
}

#include "bake/realtime/grid.h"

#include "base/memory.h"
#include "base/vector.h"
#include "unwrap/groups.h"

static uint32_t bucket_of(const GpuGrid *grid, const GpuPoint *point)
{
    int32_t cell[3];
    for (int axis = 0; axis < 3; axis++)
        cell[axis] =
            (int32_t)floorf(clamp_float(point->position[axis] / (2 * grid->reach * point->size),
                                        -FARTHEST_CELL, FARTHEST_CELL));
    return GRID_BUCKET(cell[0], cell[1], cell[2], grid->bucket_mask);
}

static GpuGridEntry entry_of(const GpuPoint *points, uint32_t index)
{
    GpuGridEntry entry = {.point = index, .size = points[index].size};
    vec3_store(vec3_load(points[index].position), entry.position);
    vec3_store(vec3_load(points[index].normal), entry.normal);
    return entry;
}

bool point_grid_create(Device *device, const Buffer *points, size_t count, size_t stride,
                       float reach, PointGrid *grid, Error *err)
{
    const size_t bucket_count = (size_t)1 << bits_to_count((uint32_t)max_size(count, 64));
    *grid = (PointGrid){.info = {reach, (unsigned)bucket_count - 1}};
    GpuPoint *copies = NULL;
    GpuGridEntry *entries = NULL;
    uint32_t *keys = NULL;
    Groups buckets = {0};
    bool ok = ALLOCATE(copies, count, err) && ALLOCATE(keys, count, err) &&
              ALLOCATE(entries, count / stride, err) &&
              buffer_read(device, points, 0, count * sizeof *copies, copies, err);
    for (size_t i = 0; ok && i < count; i++)
        keys[i] = i % stride ? NO_INDEX : bucket_of(&grid->info, &copies[i]);
    ok = ok && groups_build(keys, count, bucket_count, &buckets, err);
    for (size_t i = 0; ok && i < count / stride; i++)
        entries[i] = entry_of(copies, buckets.members[i]);
    ok = ok &&
         buffer_create(device, "a grid's buckets", (bucket_count + 1) * sizeof *buckets.starts,
                       buckets.starts, &grid->starts, err) &&
         buffer_create(device, "a grid's points", count / stride * sizeof *entries, entries,
                       &grid->entries, err);
    groups_free(&buckets);
    free(copies);
    free(entries);
    free(keys);
    return ok;
}

void point_grid_free(PointGrid *grid)
{
    buffer_free(&grid->starts);
    buffer_free(&grid->entries);
}

/* Splits a run's pixels into parts: those that show one instance and one material. Everything about
 * a part but its triangles is then the same in all lanes. */
#pragma once

#include "common/geometry.h"
#include "shade/camera.h"

typedef struct {
    GROUP_FIELDS(VISIBILITY_ARGUMENTS)
} Visibility;

#define NO_PART 0xffffffffu

typedef struct {
    ureal ids[RUN_PATCHES], parts[RUN_PATCHES]; /* NO_PART once a pixel has been handed out */
    PatchSet pending;
} PartQueue;

typedef struct {
    uint name; /* its first cluster */
    __global const GpuInstance *instance;
    __global const GpuMaterial *material;
    PatchSet patches;
    mask pixels[RUN_PATCHES];
    const ureal *ids; /* of each patch of the run */
} Part;

INLINE void queue_parts(PartQueue *queue, const Geometry *geometry, __global const uint *ids,
                        Run run)
{
    PatchSet pending = 0;
    FOR_PATCHES (i, ALL_PATCHES) {
        const ureal id = LANES_AT(const ureal, ids, run.index + i * LANES);
        fetch_next_run_early(ids, run.index + i * LANES);
        const mask covered = id != NO_TRIANGLE;
        const ureal words = (covered ? id / CLUSTER_SIZE : 0) * (uint)(sizeof(GpuCluster) / 4);
        __global const uint *parts = &geometry->clusters->part;
        const ureal part = all_lanes(words == FIRST_LANE(words)) ? (ureal)parts[FIRST_LANE(words)]
                                                                 : gather_uint(parts, words);
        queue->ids[i] = id;
        queue->parts[i] = covered ? part : NO_PART;
        pending |= patch_if_any(i, covered);
    }
    queue->pending = pending;
}

/* False once the queue is empty. */
INLINE bool next_part(PartQueue *queue, const Geometry *geometry, Part *part)
{
    if (!queue->pending)
        return false;
    const ureal candidates = queue->parts[RUN_PATCHES == 1 ? 0 : lowest_bit(queue->pending)];
    const uint name = first_where(candidates, candidates != NO_PART);
    PatchSet patches = 0, pending = 0;
    FOR_PATCHES (i, queue->pending) {
        const mask pixels = queue->parts[i] == name;
        part->pixels[i] = pixels;
        queue->parts[i] = pixels ? NO_PART : queue->parts[i];
        patches |= patch_if_any(i, pixels);
        pending |= patch_if_any(i, queue->parts[i] != NO_PART);
    }
    queue->pending = LANES == 1 ? 0 : pending;
    part->instance = geometry->instances + geometry->clusters[name].instance;
    part->material = geometry->materials + geometry->clusters[name].material;
    part->patches = patches;
    part->name = name;
    part->ids = queue->ids;
    return true;
}

/* Triangles' places in a buffer where the part's own begin at cluster `shape`. An instance's
 * clusters lie in its mesh's order. */
INLINE ureal triangle_numbers(const Part *part, ureal ids, uint shape)
{
    return ids + (shape - part->name) * CLUSTER_SIZE;
}

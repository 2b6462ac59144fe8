/* Splits a run's pixels by *submesh*: one material of one instance. Within a submesh, all but the
 * triangle is uniform across the lanes. */
#pragma once

#include "common/geometry.h"
#include "shade/camera.h"

typedef struct {
    GROUP_FIELDS(VISIBILITY_ARGUMENTS)
} Visibility;

#define NO_SUBMESH 0xffffffffu

typedef struct {
    ureal ids[RUN_PATCHES];
    ureal submeshes[RUN_PATCHES]; /* NO_SUBMESH once a pixel has been handed out */
    PatchSet pending;
} SubmeshQueue;

typedef struct {
    uint first_cluster;
    __global const GpuInstance *instance;
    __global const GpuMaterial *material;
    PatchSet patches;
    mask pixels[RUN_PATCHES];
    const ureal *ids; /* of each patch of the run */
} Submesh;

INLINE void queue_submeshes(SubmeshQueue *queue, const Geometry *geometry, __global const uint *ids,
                            Run run)
{
    PatchSet pending = 0;
    FOR_PATCHES (i, ALL_PATCHES) {
        const ureal id = LANES_AT(const ureal, ids, run.index + i * LANES);
        prefetch_next_run(ids, run.index + i * LANES);
        const mask covered = id != NO_TRIANGLE;
        const ureal words = (covered ? id / CLUSTER_SIZE : 0) * (uint)(sizeof(GpuCluster) / 4);
        __global const uint *submeshes = &geometry->clusters->submesh;
        ureal submesh = submeshes[FIRST_LANE(words)], instance;
        if (any_lane(words != FIRST_LANE(words))) /* a pair is the quicker gather */
            gather_pair(submeshes, words, &submesh, &instance);
        queue->ids[i] = id;
        queue->submeshes[i] = covered ? submesh : NO_SUBMESH;
        pending |= patch_if_any(i, covered);
    }
    queue->pending = pending;
}

/* False once the queue is empty. */
INLINE bool next_submesh(SubmeshQueue *queue, const Geometry *geometry, Submesh *submesh)
{
    if (!queue->pending)
        return false;
    const ureal candidates = queue->submeshes[RUN_PATCHES == 1 ? 0 : lowest_bit(queue->pending)];
    const uint first_cluster = first_where(candidates, candidates != NO_SUBMESH);
    PatchSet patches = 0, pending = 0;
    FOR_PATCHES (i, queue->pending) {
        const mask pixels = queue->submeshes[i] == first_cluster;
        submesh->pixels[i] = pixels;
        queue->submeshes[i] = pixels ? NO_SUBMESH : queue->submeshes[i];
        patches |= patch_if_any(i, pixels);
        pending |= patch_if_any(i, queue->submeshes[i] != NO_SUBMESH);
    }
    queue->pending = LANES == 1 ? 0 : pending;
    submesh->instance = geometry->instances + geometry->clusters[first_cluster].instance;
    submesh->material = geometry->materials + geometry->clusters[first_cluster].material;
    submesh->patches = patches;
    submesh->first_cluster = first_cluster;
    submesh->ids = queue->ids;
    return true;
}

/* The triangles' indices in a buffer where the submesh's own begin at `mesh_cluster`. This works
 * because an instance's clusters are in its mesh's order. */
INLINE ureal triangle_numbers(const Submesh *submesh, ureal ids, uint mesh_cluster)
{
    return ids + (mesh_cluster - submesh->first_cluster) * CLUSTER_SIZE;
}

/* Splits a run's pixels into parts: those that show one instance and one material. Everything about
 * a part but its triangles is then the same in all lanes. */
#pragma once

#include "common/geometry.h"
#include "shade/camera.h"

#define NO_PART 0xffffffffu

typedef struct {
    ureal ids[RUN_PATCHES], parts[RUN_PATCHES]; /* NO_PART once a pixel has been handed out */
    PatchSet pending;
} PartQueue;

/* One patch's triangles. Lanes outside the part repeat one of those inside. */
typedef struct {
    mask pixels;
    ureal vertex[3]; /* where each corner's GpuVertex starts, in floats */
    ureal chart;     /* the same for the GpuChartTriangle */
    bool is_uniform; /* all lanes have the same triangle */
} Triangles;

typedef struct {
    __global const GpuInstance *instance;
    __global const GpuMaterial *material;
    PatchSet patches;
    Triangles triangles[RUN_PATCHES];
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

/* Most patches show a single triangle, and need no gathering. */
INLINE real4 fetch_quad(bool is_uniform, __global const float *table, ureal index)
{
    if (!is_uniform)
        return gather_quad(table, index);
    __global const float *quad = table + FIRST_LANE(index);
    return (real4){quad[0], quad[1], quad[2], quad[3]};
}

/* A part is named by its first cluster, and an instance's clusters lie in its mesh's order. */
INLINE void find_triangles(Triangles *t, const Geometry *geometry, uint name, ureal ids)
{
    __global const GpuCluster *cluster = geometry->clusters + name;
    const uint first = first_where(ids, t->pixels);
    ids = t->pixels ? ids : first;
    t->is_uniform = all_lanes(ids == first);
    const ureal slots = ids - name * CLUSTER_SIZE;
    const real4 numbers = fetch_quad(t->is_uniform, (__global const float *)geometry->corners,
                                     (slots + cluster->shape * CLUSTER_SIZE) * 4);
    const uint floats = sizeof(GpuVertex) / 4;
    t->vertex[0] = as_ureal(numbers.x) * floats;
    t->vertex[1] = as_ureal(numbers.y) * floats;
    t->vertex[2] = as_ureal(numbers.z) * floats;
    t->chart = (slots + cluster->chart_shape * CLUSTER_SIZE) * (uint)(sizeof(GpuChartTriangle) / 4);
#pragma unroll
    for (int corner = 0; LANES > 1 && corner < 3; corner++)
        fetch_early((__global const float *)geometry->vertices + FIRST_LANE(t->vertex[corner]));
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
        part->triangles[i].pixels = pixels;
        queue->parts[i] = pixels ? NO_PART : queue->parts[i];
        patches |= patch_if_any(i, pixels);
        pending |= patch_if_any(i, queue->parts[i] != NO_PART);
    }
    queue->pending = LANES == 1 ? 0 : pending;
    part->instance = geometry->instances + geometry->clusters[name].instance;
    part->material = geometry->materials + geometry->clusters[name].material;
    part->patches = patches;
    FOR_PATCHES (i, patches)
        find_triangles(part->triangles + i, geometry, name, queue->ids[i]);
    return true;
}

/* The alpha test for multisampling on a CPU. Leaves are small: they fill a quarter of a patch's
 * samples, and each lookup misses the cache. So a cluster's samples are packed into whole vectors
 * and tested together, and only then written to the tile. */
#pragma once

#include "raster/coverage.h"

enum { QUEUED_PATCHES = 24, QUEUED_VECTORS = QUEUED_PATCHES * (1 + COVERAGE_SAMPLES) + 1 };

typedef struct {
    real depths[1 + COVERAGE_SAMPLES];
    ushort lanes[1 + COVERAGE_SAMPLES]; /* a bit for each that is in the queue */
    uint patch, id;
} QueuedPatch;

typedef struct {
    real u[QUEUED_VECTORS], v[QUEUED_VECTORS], vertex_alpha[QUEUED_VECTORS];
} CutoutPoints;

typedef struct {
    Cutout cutout; /* of the last triangle; all have its material */
    int patch_count, count;
    int edges_from; /* the last triangle's points still hold its three edge values */
    QueuedPatch patches[QUEUED_PATCHES];
    CutoutPoints points;
} CutoutQueue;

INLINE void clear_cutouts(CutoutQueue *queue)
{
    queue->patch_count = queue->count = queue->edges_from = 0;
}

INLINE int append_points(CutoutPoints *points, int count, real3 values, mask selected)
{
    compress_store((float *)points->u + count, values.x, selected);
    compress_store((float *)points->v + count, values.y, selected);
    compress_store((float *)points->vertex_alpha + count, values.z, selected);
    return count + popcount(mask_bits(selected));
}

INLINE void queue_patch(CutoutQueue *queue, const PatchSamples *at, uint patch, uint id)
{
    QueuedPatch *queued = queue->patches + queue->patch_count++;
    queued->patch = patch;
    queued->id = id;
    FOR_SAMPLES (s) {
        queued->depths[s] = at->depths[s];
        queued->lanes[s] = mask_bits(at->passes[s]);
        queue->count = append_points(&queue->points, queue->count, at->edges[s], at->passes[s]);
    }
}

/* Turns the last triangle's edge values into points. */
INLINE void interpolate_cutouts(CutoutQueue *queue, const float *scales)
{
    for (int i = queue->edges_from; i < queue->count; i += LANES) {
        UnalignedReal *u = (UnalignedReal *)((float *)queue->points.u + i),
                      *v = (UnalignedReal *)((float *)queue->points.v + i),
                      *alpha = (UnalignedReal *)((float *)queue->points.vertex_alpha + i);
        const CutoutPoint point = cutout_point(&queue->cutout, (real3){*u, *v, *alpha}, scales);
        *u = point.uv.u;
        *v = point.uv.v;
        *alpha = point.vertex_alpha;
    }
    queue->edges_from = queue->count;
}

INLINE mask lanes_in_use(int vector, int count) { return lane_numbers() < count - vector * LANES; }

/* Gives each point 1 if it is kept, else 0. Those that the opacity map leaves open are packed once
 * more, to the front of `points`. */
INLINE void test_points(const Cutout *cutout, CutoutPoints *points, int count,
                        real kept[QUEUED_VECTORS])
{
    __global const GpuMap *map = cutout->material->maps + MAP_ALBEDO;
    const bool has_opacity_map = cutout->has_opacity_map && map->level_count;
    ureal opacities[QUEUED_VECTORS];
    for (int i = 0; i * LANES < count; i++)
        opacities[i] =
            !has_opacity_map
                ? 0
                : opacity_at(cutout, map,
                             texel_coord_of_uv(map, (TexCoord){points->u[i], points->v[i]}, 0),
                             lanes_in_use(i, count));
    int open = 0;
    for (int i = 0; i * LANES < count; i++)
        open = append_points(points, open,
                             (real3){points->u[i], points->v[i], points->vertex_alpha[i]},
                             lanes_in_use(i, count) & (opacities[i] == 0));
    real results[QUEUED_VECTORS];
    Cutout sampled = *cutout;
    sampled.has_opacity_map = false;
    for (int i = 0; i * LANES < open; i++) {
        const CutoutPoint point = {{points->u[i], points->v[i]}, points->vertex_alpha[i]};
        results[i] =
            cutout_keeps(&sampled, lanes_in_use(i, open), point, 0.0f, 0.0f) ? (real)1.0f : 0.0f;
    }
    const float *next = (const float *)results;
    for (int i = 0; i * LANES < count; i++) {
        const mask was_open = lanes_in_use(i, count) & (opacities[i] == 0);
        kept[i] = opacities[i] == OPACITY_OPAQUE ? 1.0f : expand_load(next, was_open);
        next += popcount(mask_bits(was_open));
    }
}

/* The depth test is made again, since queued triangles may hide each other. */
KERNEL_BODY void draw_cutouts(CutoutQueue *restrict queue, DepthTest *restrict tile_pixels)
{
    real kept[QUEUED_VECTORS];
    test_points(&queue->cutout, &queue->points, queue->count, kept);
    const float *next = (const float *)kept;
    for (int i = 0; i < queue->patch_count; i++) {
        const QueuedPatch *queued = queue->patches + i;
        FOR_SAMPLES (s) {
            SampleTest *test = tile_pixels[queued->patch].samples + s;
            const mask lanes = ((ireal)queued->lanes[s] & (ireal)1 << lane_numbers()) != 0;
            const mask passes =
                (expand_load(next, lanes) != 0.0f) & passes_depth_test(test, queued->depths[s]);
            write_sample(test, passes, queued->depths[s], queued->id);
            next += popcount((uint)queued->lanes[s]);
        }
    }
    clear_cutouts(queue);
}

/* The tile kernel for GPUs, at one lane: a work-group per tile, which is one cell. Its work-items
 * set up a cluster's triangles in local memory, then test all of them against their own pixels. */
#pragma once

#include "raster/coverage.h"

enum { PIXELS_PER_ITEM = CELL_PIXELS / TILE_ITEMS };

/* Neighbouring work-items own neighbouring words of the target. */
INLINE uint2 own_pixel(int nth)
{
    const uint index = nth * TILE_ITEMS + get_local_id(0);
    return RASTER_PASS == PASS_SHADOW ? (uint2)(index % CELL_SIDE, index / CELL_SIDE)
                                      : pixel_in_cell(index);
}

typedef struct {
    float terms[TERM_COUNT][CLUSTER_SIZE];
    uint boxes[CLUSTER_SIZE]; /* left, top, right, bottom: a byte each */
    uint touching[CLUSTER_SIZE / 32];
} SharedCluster;

INLINE void share_triangle(const GpuRaster *raster, const Geometry *geometry, Tile tile,
                           __global const GpuCluster *cluster, __global const uint *triangle_boxes,
                           uint draw, uint slot, __local SharedCluster *shared)
{
    const Boxes box = boxes_within_tile(load_boxes(triangle_boxes, draw, slot), tile);
    if (!boxes_hold_pixels(box))
        return;
    float terms[TERM_COUNT];
    if (!set_up_triangles(raster, tile,
                          project_triangles(geometry, &raster->projection, cluster, slot), box,
                          terms))
        return;
#pragma unroll
    for (int term = 0; term < TERM_COUNT; term++)
        shared->terms[term][slot] = terms[term];
    shared->boxes[slot] = box.left | box.top << 8 | box.right << 16 | box.bottom << 24;
    atomic_or(shared->touching + slot / 32, 1u << slot % 32);
}

INLINE void draw_shared_triangle(const GpuRaster *raster, const Geometry *geometry,
                                 __local const SharedCluster *shared, uint cluster_number,
                                 uint slot, DepthTest pixels[PIXELS_PER_ITEM], float nearest)
{
    float terms[TERM_COUNT];
#pragma unroll
    for (int term = 0; term < TERM_COUNT; term++)
        terms[term] = shared->terms[term][slot];
    const uint box = shared->boxes[slot];
    const Cutout cutout = cutout_of(raster, geometry, geometry->clusters + cluster_number, slot);
#pragma unroll
    for (int i = 0; i < PIXELS_PER_ITEM; i++) {
        const uint2 p = own_pixel(i);
        if (p.x >= (box & 255) && p.y >= (box >> 8 & 255) && p.x <= (box >> 16 & 255) &&
            p.y <= box >> 24)
            draw_patch(pixels + i, terms, p.x, p.y, cluster_number * CLUSTER_SIZE + slot, false,
                       &cutout, nearest);
    }
}

/* Must run in work-groups of TILE_ITEMS. */
__kernel void draw_tiles(GpuRaster raster, PARAMETERS(GEOMETRY_ARGUMENTS),
                         PARAMETERS(BIN_ARGUMENTS), PARAMETERS(TARGET_ARGUMENTS))
{
    __local SharedCluster shared;
    const Geometry geometry = FROM_PARAMETERS(GEOMETRY_ARGUMENTS);
    const Binning binning = FROM_PARAMETERS(BIN_ARGUMENTS);
    const Target target = FROM_PARAMETERS(TARGET_ARGUMENTS);
    const Tile tile = tile_at(&raster, binning.bins, get_group_id(0));

    DepthTest pixels[PIXELS_PER_ITEM];
#pragma unroll
    for (int i = 0; i < PIXELS_PER_ITEM; i++)
        begin_depth_test(&raster, target, tile.left + own_pixel(i).x, tile.top + own_pixel(i).y,
                         pixels + i);

    for (uint word = raster.first_word; word < raster.end_word; word++)
        for (uint bin = tile.column_bin[word] & tile.row_bin[word]; bin; bin &= bin - 1) {
            const uint draw = word * 32 + lowest_bit(bin),
                       cluster_number = binning.draws[draw].cluster;
            if (get_local_id(0) < CLUSTER_SIZE / 32)
                shared.touching[get_local_id(0)] = 0;
            barrier(CLK_LOCAL_MEM_FENCE);
            for (uint slot = get_local_id(0);
                 slot < geometry.clusters[cluster_number].triangle_count; slot += TILE_ITEMS)
                share_triangle(&raster, &geometry, tile, geometry.clusters + cluster_number,
                               binning.triangle_boxes, draw, slot, &shared);
            barrier(CLK_LOCAL_MEM_FENCE);
            for (uint first = 0; first < CLUSTER_SIZE; first += 32)
                for (uint bits = shared.touching[first / 32]; bits; bits &= bits - 1)
                    draw_shared_triangle(&raster, &geometry, &shared, cluster_number,
                                         first + lowest_bit(bits), pixels,
                                         raster.projection.nearest_depth);
            barrier(CLK_LOCAL_MEM_FENCE);
        }

    uint fragments = 0;
#pragma unroll
    for (int i = 0; i < PIXELS_PER_ITEM; i++)
        fragments += end_depth_test(&raster, target, tile.left + own_pixel(i).x,
                                    tile.top + own_pixel(i).y, pixels + i);
    if (fragments)
        atomic_add(target.tile_fragments + get_group_id(0), fragments);
}

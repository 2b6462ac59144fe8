/* Binning: finds which clusters touch which tiles. Each column and each row of tiles has one bit
 * per draw, and a tile's bin is the AND of its column's bits and its row's. So bins have a known
 * size, cannot overflow, and keep the draws in order. */
#pragma once

#include "raster/boxes.h"

/* One work-item per LANES triangles. Those that are back-facing or cover no pixel get an empty
 * box. */
__kernel void bound_triangles(GpuRaster raster, PARAMETERS(GEOMETRY_ARGUMENTS),
                              PARAMETERS(BIN_ARGUMENTS))
{
    const uint draw = get_global_id(0) / (CLUSTER_SIZE / LANES);
    const uint slot = get_global_id(0) % (CLUSTER_SIZE / LANES) * LANES;
    if (draw >= raster.draw_count)
        return;
    const Binning binning = FROM_PARAMETERS(BIN_ARGUMENTS);
    const Geometry geometry = FROM_PARAMETERS(GEOMETRY_ARGUMENTS);
    __global const GpuCluster *cluster = geometry.clusters + binning.draws[draw].cluster;
    if (slot >= cluster->triangle_count)
        return;
    if (LANES > 1 && draw + 1 < raster.draw_count)
        prefetch_triangles(&geometry, geometry.clusters + binning.draws[draw + 1].cluster, slot);
    const Triangle t = project_triangles(&geometry, &raster.projection, cluster, slot);
    const Boxes boxes = triangle_boxes_of(&raster, t);
    const real area = depth_plane(&raster.projection, t).area;
    const real facing =
        RASTER_PASS == PASS_SHADOW || geometry.materials[cluster->material].double_sided
            ? abs_real(area)
        : geometry.instances[cluster->instance].mirrored ? area
                                                         : -area;
    const mask drawn = (facing > 0.0f) & (facing < FLT_MAX) & (boxes.left <= boxes.right) &
                       (boxes.top <= boxes.bottom);
    store_boxes(binning.triangle_boxes, draw, slot, boxes, drawn);
}

/* One work-item per draw. `bins` starts out zeroed, and holds the columns, then the rows. */
__kernel void bin_clusters(GpuRaster raster, __global const GpuCluster *restrict clusters,
                           PARAMETERS(BIN_ARGUMENTS))
{
    const uint draw = get_global_id(0);
    if (draw >= raster.draw_count)
        return;
    const Binning binning = FROM_PARAMETERS(BIN_ARGUMENTS);
    Boxes all = load_boxes(binning.triangle_boxes, draw, 0);
    for (uint slot = LANES; slot < clusters[binning.draws[draw].cluster].triangle_count;
         slot += LANES) {
        const Boxes b = load_boxes(binning.triangle_boxes, draw, slot);
        all = (Boxes){min(all.left, b.left), min(all.top, b.top), max(all.right, b.right),
                      max(all.bottom, b.bottom)};
    }
    const UintLanes left = {as_ureal(all.left)}, top = {as_ureal(all.top)};
    const UintLanes right = {as_ureal(all.right)}, bottom = {as_ureal(all.bottom)};
    uint4 box = (uint4)(UINT_MAX, UINT_MAX, 0, 0);
    for (int i = 0; i < LANES; i++)
        box = (uint4)(min(box.x, left.lane[i]), min(box.y, top.lane[i]), max(box.z, right.lane[i]),
                      max(box.w, bottom.lane[i]));
    binning.draw_boxes[draw] = as_int4(box);
    if (box.x > box.z)
        return;
    __global uint *word = binning.bins + draw / 32;
    for (uint x = box.x / TILE_WIDTH; x <= box.z / TILE_WIDTH; x++)
        atomic_or(word + x * raster.bin_words, 1u << draw % 32);
    for (uint y = box.y / TILE_HEIGHT; y <= box.w / TILE_HEIGHT; y++)
        atomic_or(word + (raster.tiles_x + y) * raster.bin_words, 1u << draw % 32);
}

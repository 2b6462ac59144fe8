/* The tile kernel for CPUs: one work-item keeps a whole tile in its cache, and visits only the
 * patches under each triangle's box. */
#pragma once

#include "raster/cutout_queue.h"

enum { PATCHES_X = TILE_WIDTH / PATCH_WIDTH, PATCHES_Y = TILE_HEIGHT / PATCH_HEIGHT };

/* Occlusion culling: whether all of a cluster's box already holds something nearer than the
 * cluster. Draws are sorted front to back, so this rejects most hidden ones before any triangle is
 * set up. */
INLINE bool is_hidden(const DepthTest *tile_pixels, Tile tile, int4 box, float nearest)
{
    const uint left = max(box.x - tile.left, 0), right = min(box.z - tile.left, TILE_WIDTH - 1);
    const uint top = max(box.y - tile.top, 0), bottom = min(box.w - tile.top, TILE_HEIGHT - 1);
    for (uint y = top / PATCH_HEIGHT; y <= bottom / PATCH_HEIGHT; y++) {
        real farthest = FLT_MAX;
        for (uint x = left / PATCH_WIDTH; x <= right / PATCH_WIDTH; x++)
            farthest = min_real(farthest, tile_pixels[y * PATCHES_X + x].samples[0].depth);
        if (any_lane(farthest < nearest))
            return false;
    }
    return true;
}

/* The same for multisampling, where a patch has too many depths to read for each cluster. Depths
 * only grow, so `farthest` keeps a bound for each patch, which is renewed when it proves too low.
 */
INLINE bool is_hidden_at_samples(const DepthTest *tile_pixels, float *farthest, Tile tile, int4 box,
                                 float nearest)
{
    const uint left = max(box.x - tile.left, 0), right = min(box.z - tile.left, TILE_WIDTH - 1);
    const uint top = max(box.y - tile.top, 0), bottom = min(box.w - tile.top, TILE_HEIGHT - 1);
    const ulong in_box = (2ul << right / PATCH_WIDTH) - (1ul << left / PATCH_WIDTH);
    for (uint y = top / PATCH_HEIGHT; y <= bottom / PATCH_HEIGHT; y++) {
        ulong doubtful = 0;
        for (uint x = 0; x < PATCHES_X; x += LANES)
            doubtful |=
                (ulong)mask_bits(*(const UnalignedReal *)(farthest + y * PATCHES_X + x) < nearest)
                << x;
        for (doubtful &= in_box; doubtful; doubtful &= doubtful - 1) {
            const uint patch = y * PATCHES_X + lowest_long_bit(doubtful);
            real least = FLT_MAX;
            FOR_SAMPLES (s)
                least = min_real(least, tile_pixels[patch].samples[s].depth);
            if (any_lane(least < nearest))
                return false;
            farthest[patch] = min_lane(least);
        }
    }
    return true;
}

/* `box` is in patches. */
INLINE void draw_triangle(DepthTest *tile_pixels, const float terms[TERM_COUNT], uint4 box, uint id,
                          const Cutout *cutout, float nearest)
{
    const real first_x = to_real(patch_x()) + (float)(int)(box.x * PATCH_WIDTH);
    real y = to_real(patch_y()) + (float)(int)(box.y * PATCH_HEIGHT);
    for (uint row = box.y; row <= box.w; row++, y += (float)PATCH_HEIGHT) {
        real x = first_x;
#pragma nounroll
        for (uint column = box.x; column <= box.z; column++, x += (float)PATCH_WIDTH)
            draw_patch(tile_pixels + row * PATCHES_X + column, terms, x, y, id, false, cutout,
                       nearest);
    }
}

/* As draw_triangle, for the queue's `cutout`. */
INLINE void queue_triangle(CutoutQueue *queue, DepthTest *tile_pixels,
                           const float terms[TERM_COUNT], uint4 box, uint id, float nearest)
{
    for (uint row = box.y; row <= box.w; row++)
#pragma nounroll
        for (uint column = box.x; column <= box.z; column++) {
            const uint patch = row * PATCHES_X + column;
            PatchSamples at;
            if (!any_lane(test_patch(
                    tile_pixels + patch, terms, to_real(patch_x() + (int)(column * PATCH_WIDTH)),
                    to_real(patch_y() + (int)(row * PATCH_HEIGHT)), false, true, nearest, &at)))
                continue;
            queue_patch(queue, &at, patch, id);
            if (queue->patch_count == QUEUED_PATCHES) {
                interpolate_cutouts(queue, terms + TERM_CORNER_SCALES);
                draw_cutouts(queue, tile_pixels);
            }
        }
    interpolate_cutouts(queue, terms + TERM_CORNER_SCALES);
}

/* Hierarchical rasterisation. A large triangle is drawn in blocks, most of which are trivially
 * rejected, or trivially accepted and filled without edge tests. */
enum {
    BLOCK_SIDE = 8,
    BLOCKS_X = TILE_WIDTH / BLOCK_SIDE,
    BLOCK_PATCHES_X = BLOCK_SIDE / PATCH_WIDTH,
    BLOCK_PATCHES_Y = BLOCK_SIDE / PATCH_HEIGHT
};
/* A box under two and a half blocks, 160 pixels, has too little to skip to pay for classifying. */
enum { FEWEST_PATCHES_FOR_BLOCKS = (COVERAGE_SAMPLES ? 96 : 160) / LANES };

/* A bit per block, in rows. */
typedef struct {
    ulong touched, filled;
} Blocks;

/* Blocks are taken as a quarter of a pixel larger than they are, which outweighs any rounding. */
INLINE Blocks classify_blocks(const float terms[TERM_COUNT], uint4 box)
{
    const float middle = (BLOCK_SIDE - 1) / 2.0f, reach = middle + SAMPLE_REACH + 0.25f;
    const uint left = box.x / BLOCK_PATCHES_X, right = box.z / BLOCK_PATCHES_X;
    const uint in_box = (2u << right) - (1u << left);
    Blocks blocks = {0, 0};
    for (uint row = box.y / BLOCK_PATCHES_Y; row <= box.w / BLOCK_PATCHES_Y; row++)
        for (uint first = 0; first < BLOCKS_X; first += LANES) {
            const real x = to_real((lane_numbers() + (int)first) * BLOCK_SIDE) + middle,
                       y = (float)(int)(row * BLOCK_SIDE) + middle;
            real best = FLT_MAX, worst = FLT_MAX;
#pragma unroll
            for (int edge = 0; edge < 3; edge++) {
                const float *equation = terms + 3 * edge,
                            spread = (fabs(equation[0]) + fabs(equation[1])) * reach;
                best = min_real(best, equation_at(equation, x, y) + spread);
                worst = min_real(worst, equation_at(equation, x, y) - spread);
            }
            blocks.touched |= (ulong)(mask_bits(best >= 0.0f) << first & in_box) << row * BLOCKS_X;
            blocks.filled |= (ulong)(mask_bits(worst > 0.0f) << first & in_box) << row * BLOCKS_X;
        }
    return blocks;
}

INLINE void draw_blocks(DepthTest *tile_pixels, const float terms[TERM_COUNT], ulong blocks,
                        uint id, bool are_filled)
{
    for (; blocks; blocks &= blocks - 1) {
        const uint block = lowest_long_bit(blocks), left = block % BLOCKS_X * BLOCK_SIDE,
                   top = block / BLOCKS_X * BLOCK_SIDE;
        DepthTest *first = tile_pixels + top / PATCH_HEIGHT * PATCHES_X + left / PATCH_WIDTH;
        const real x = to_real(patch_x() + (int)left);
        real y = to_real(patch_y() + (int)top);
        for (int row = 0; row < BLOCK_PATCHES_Y; row++, y += (float)PATCH_HEIGHT)
#pragma unroll
            for (int column = 0; column < BLOCK_PATCHES_X; column++)
                draw_patch(first + row * PATCHES_X + column, terms,
                           x + (float)(column * PATCH_WIDTH), y, id, are_filled, 0, 0.0f);
    }
}

/* The nearest that a depth equation comes over the whole blocks round a box. A triangle that
 * crosses the near plane needs no test against it in most of its tiles. */
INLINE real nearest_depth_within(const real *equation, Boxes b)
{
    const real x = to_real(equation[0] > 0.0f ? b.right + BLOCK_SIDE : b.left - BLOCK_SIDE),
               y = to_real(equation[1] > 0.0f ? b.bottom + BLOCK_SIDE : b.top - BLOCK_SIDE);
    return equation[0] * x + equation[1] * y + equation[2];
}

/* A bit for each group of LANES triangles with a box in the tile. It prefetches their positions. */
INLINE ulong groups_in_tile(const Geometry *geometry, __global const GpuCluster *cluster, Tile tile,
                            __global const uint *triangle_boxes, uint draw)
{
    ulong groups = 0;
    for (uint slot = 0; slot < cluster->triangle_count; slot += LANES)
        groups |= (ulong)any_lane(boxes_hold_pixels(
                      boxes_within_tile(load_boxes(triangle_boxes, draw, slot), tile)))
                  << slot / LANES;
    for (ulong rest = groups; rest; rest &= rest - 1)
        prefetch_triangles(geometry, cluster, lowest_long_bit(rest) * LANES);
    return groups;
}

INLINE void draw_cluster(const GpuRaster *raster, const Geometry *geometry, Tile tile,
                         DepthTest *tile_pixels, __global const uint *triangle_boxes, uint draw,
                         uint cluster_number)
{
    __global const GpuCluster *cluster = geometry->clusters + cluster_number;
    const bool is_cut_out = cuts_out(geometry->materials + cluster->material);
    const float nearest = raster->projection.nearest_depth;
    CutoutQueue queue;
    clear_cutouts(&queue);
    for (ulong groups = groups_in_tile(geometry, cluster, tile, triangle_boxes, draw); groups;
         groups &= groups - 1) {
        const uint slot = lowest_long_bit(groups) * LANES;
        const Boxes boxes = boxes_within_tile(load_boxes(triangle_boxes, draw, slot), tile);
        const Triangle t = project_triangles(geometry, &raster->projection, cluster, slot);
        union {
            real all[TERM_COUNT];
            float lane[TERM_COUNT][LANES];
        } set_up;
        uint pending = mask_bits(set_up_triangles(raster, tile, t, boxes, set_up.all));
        const uint needs_more_tests =
            is_cut_out
                ? ~0u
                : mask_bits((nearest_depth(t) >= nearest) &
                            (nearest_depth_within(set_up.all + TERM_DEPTH, boxes) >= nearest));
        for (uint rest = is_cut_out ? pending : 0; rest; rest &= rest - 1)
#pragma unroll
            for (int corner = 0; corner < 3; corner++)
                prefetch_line(corner_vertex(geometry, cluster, slot + lowest_bit(rest), corner));
        const UintLanes left = {as_ureal(boxes.left) / PATCH_WIDTH},
                        right = {as_ureal(boxes.right) / PATCH_WIDTH};
        const UintLanes top = {as_ureal(boxes.top) / PATCH_HEIGHT},
                        bottom = {as_ureal(boxes.bottom) / PATCH_HEIGHT};
        for (; pending; pending &= pending - 1) {
            const uint i = LANES == 1 ? 0 : lowest_bit(pending),
                       id = cluster_number * CLUSTER_SIZE + slot + i;
            const uint4 box = (uint4)(left.lane[i], top.lane[i], right.lane[i], bottom.lane[i]);
            const bool is_plain = !(needs_more_tests >> i & 1);
            float terms[TERM_COUNT];
#pragma unroll
            for (int term = 0; term < TERM_COUNT; term++)
                terms[term] = set_up.lane[term][i];
            if (is_plain &&
                (box.z - box.x + 1) * (box.w - box.y + 1) >= FEWEST_PATCHES_FOR_BLOCKS) {
                const Blocks blocks = classify_blocks(terms, box);
                draw_blocks(tile_pixels, terms, blocks.filled, id, true);
                draw_blocks(tile_pixels, terms, blocks.touched & ~blocks.filled, id, false);
            } else if (is_plain) {
                draw_triangle(tile_pixels, terms, box, id, 0, nearest);
            } else if (COVERAGE_SAMPLES && is_cut_out) {
                queue.cutout = cutout_of(raster, geometry, cluster, slot + i);
                queue_triangle(&queue, tile_pixels, terms, box, id, nearest);
            } else {
                const Cutout cutout =
                    COVERAGE_SAMPLES ? (Cutout){0} : cutout_of(raster, geometry, cluster, slot + i);
                draw_triangle(tile_pixels, terms, box, id, &cutout, nearest);
            }
        }
    }
    if (queue.patch_count)
        draw_cutouts(&queue, tile_pixels);
}

/* Writes whole cache lines in turn, so that none of them need be read. */
INLINE void store_tile(const GpuRaster *raster, Target target, Tile tile,
                       const DepthTest *tile_pixels, uint columns, uint rows)
{
#if RASTER_PASS == PASS_SHADOW && LANES >= 8
    for (uint y = 0; y < rows; y++)
#pragma unroll
        for (uint line = 0; line < PATCH_HEIGHT; line++)
            for (uint x = 0; x < columns; x += LANES / 4) {
#define FOUR(nth) ((const uint4 *)&tile_pixels[y * PATCHES_X + x + (nth)].samples[0].depth)[line]
#if LANES == 8
                const ureal depths = (ureal)(FOUR(0), FOUR(1));
#else
                const ureal depths = (ureal)(FOUR(0), FOUR(1), FOUR(2), FOUR(3));
#endif
#undef FOUR
                store_nontemporal((__global uint *)target.depths +
                                      target_index(&raster->window, tile.left + x * PATCH_WIDTH,
                                                   tile.top + y * PATCH_HEIGHT + line),
                                  depths);
            }
#else
    uint fragments = 0;
    for (uint top = 0; top < rows; top += 4 / PATCH_HEIGHT)
        for (uint x = 0; x < columns; x++)
            for (uint y = top; y < top + 4 / PATCH_HEIGHT; y++)
                fragments +=
                    end_depth_test(raster, target, tile.left + x * PATCH_WIDTH,
                                   tile.top + y * PATCH_HEIGHT, tile_pixels + y * PATCHES_X + x);
    if (COVERAGE_SAMPLES)
        target.tile_fragments[get_global_id(0)] = fragments;
#endif
}

KERNEL_BODY void draw_tile(const GpuRaster *restrict raster, const Geometry *restrict geometry,
                           const Binning *restrict binning, Tile tile, Target target)
{
    const uint columns = min(raster->window.width - tile.left, (int)TILE_WIDTH) / PATCH_WIDTH;
    const uint rows = min(raster->window.height - tile.top, (int)TILE_HEIGHT) / PATCH_HEIGHT;

    DepthTest tile_pixels[PATCHES_X * PATCHES_Y];
    for (uint y = 0; y < rows; y++)
        for (uint x = 0; x < columns; x++)
            begin_depth_test(raster, target, tile.left + x * PATCH_WIDTH,
                             tile.top + y * PATCH_HEIGHT, tile_pixels + y * PATCHES_X + x);

    real farthest[PATCHES_X * PATCHES_Y / LANES + 1]; /* a row may be shorter than a vector */
    for (uint i = 0; COVERAGE_SAMPLES && i < sizeof farthest / sizeof(real); i++)
        farthest[i] = -FLT_MAX;

    for (uint word = raster->first_word; word < raster->end_word; word++)
        for (uint bin = tile.column_bin[word] & tile.row_bin[word]; bin; bin &= bin - 1) {
            const uint draw = word * 32 + lowest_bit(bin);
            const int4 box = binning->draw_boxes[draw];
            const GpuDraw drawn = binning->draws[draw];
            if (RASTER_PASS != PASS_PEEL &&
                (COVERAGE_SAMPLES ? is_hidden_at_samples(tile_pixels, (float *)farthest, tile, box,
                                                         drawn.nearest_depth)
                                  : is_hidden(tile_pixels, tile, box, drawn.nearest_depth)))
                continue;
            for (uint slot = 0; COVERAGE_SAMPLES && slot < CLUSTER_SIZE; slot += 8)
                prefetch_line(target.smoothing + drawn.cluster * CLUSTER_SIZE + slot);
            draw_cluster(raster, geometry, tile, tile_pixels, binning->triangle_boxes, draw,
                         drawn.cluster);
        }
    store_tile(raster, target, tile, tile_pixels, columns, rows);
}

__kernel void draw_tiles(GpuRaster raster, PARAMETERS(GEOMETRY_ARGUMENTS),
                         PARAMETERS(BIN_ARGUMENTS), PARAMETERS(TARGET_ARGUMENTS))
{
    if (get_global_id(0) >= raster.tiles_x * raster.tiles_y)
        return;
    const Geometry geometry = FROM_PARAMETERS(GEOMETRY_ARGUMENTS);
    const Binning binning = FROM_PARAMETERS(BIN_ARGUMENTS);
    const Target target = FROM_PARAMETERS(TARGET_ARGUMENTS);
    const Tile tile = tile_at(&raster, binning.bins, get_global_id(0));
    draw_tile(&raster, &geometry, &binning, tile, target);
}

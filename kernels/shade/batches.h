/* Splits a submesh's patches into batches that show at most LANES triangles between them. Those are
 * fetched and set up once, a lane each, and each pixel then reads its triangle's lane by a
 * permute. */
#pragma once

#include "shade/submeshes.h"

typedef struct {
    PatchSet patches;
    ureal ids;                  /* spare lanes repeat the first */
    ureal lane_of[RUN_PATCHES]; /* each pixel's triangle; outside the submesh, any valid lane */
} Batch;

/* Where the data of the triangle with id 0 would be, in two of the tables that a batch reads. */
typedef struct {
    __global const uint4 *corners;
    __global const GpuChartTriangle *charts;
} TriangleTables;

/* Moves patches from `pending` to the batch, in order, while they fit. One always does. A hash
 * table on the ids' low bits finds most of a patch's triangles at once, so only new ones are
 * searched for. Their data is prefetched. */
INLINE void next_batch(const Submesh *submesh, TriangleTables tables, PatchSet *pending,
                       Batch *batch)
{
    if (LANES == 1) {
        batch->patches = *pending, batch->ids = submesh->ids[0], batch->lane_of[0] = 0;
        *pending = 0;
        return;
    }
    ureal listed = NO_TRIANGLE, hashed_ids = NO_TRIANGLE, hashed_lanes = 0;
    uint count = 0;
    PatchSet taken = 0;
    FOR_PATCHES (i, *pending) {
        const UintLanes *own = (const UintLanes *)(submesh->ids + i);
        const ureal ids = submesh->pixels[i]
                              ? own->all
                              : (ureal)own->lane[lowest_bit(mask_bits(submesh->pixels[i]))];
        const ureal slots = ids % LANES;
        ureal lane_of = as_ureal(permute(as_real(hashed_lanes), slots));
        uint rest =
            mask_bits(submesh->pixels[i] & (as_ureal(permute(as_real(hashed_ids), slots)) != ids));
        while (rest) {
            const uint id = own->lane[lowest_bit(rest)];
            prefetch_line(tables.corners + id);
            prefetch_line(tables.charts + id);
            const uint lane = lowest_bit(mask_bits(listed == id) | 1u << min(count, (uint)LANES));
            count += lane >= count;
            listed = lane_numbers() == (int)lane ? (ureal)id : listed;
            const mask slot = lane_numbers() == (int)(id % LANES);
            hashed_ids = slot ? (ureal)id : hashed_ids;
            hashed_lanes = slot ? (ureal)lane : hashed_lanes;
            lane_of = ids == id ? (ureal)lane : lane_of;
            rest &= ~mask_bits(ids == id);
        }
        if (count > LANES)
            break;
        batch->lane_of[i] = lane_of;
        taken |= 1u << i;
    }
    batch->ids = listed == NO_TRIANGLE ? (ureal)FIRST_LANE(listed) : listed;
    batch->patches = taken;
    *pending &= ~taken;
}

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

/* Moves patches from `pending` to the batch, in order, while they fit. One always does. */
INLINE void next_batch(const Submesh *submesh, PatchSet *pending, Batch *batch)
{
    const uint start = RUN_PATCHES == 1 ? 0 : lowest_bit(*pending);
    ureal listed = first_where(submesh->ids[start], submesh->pixels[start]);
    uint count = 1;
    PatchSet taken = 0;
    FOR_PATCHES (i, *pending) {
        const UintLanes *ids = (const UintLanes *)(submesh->ids + i);
        ureal lane_of = 0;
        for (uint rest = LANES == 1 ? 0 : mask_bits(submesh->pixels[i]); rest;) {
            const uint id = ids->lane[lowest_bit(rest)];
            const uint lane = lowest_bit(mask_bits(listed == id) | 1u << min(count, (uint)LANES));
            count += lane >= count;
            listed = lane_numbers() == (int)lane ? (ureal)id : listed;
            lane_of = ((ids->all == id) | !submesh->pixels[i]) ? (ureal)lane : lane_of;
            rest &= ~mask_bits(ids->all == id);
        }
        if (count > LANES)
            break;
        batch->lane_of[i] = lane_of;
        taken |= 1u << i;
    }
    batch->ids = listed;
    batch->patches = taken;
    *pending &= ~taken;
}

/* Saves and loads a shard's share of the traced state. Shard I of N owns every Nth tile of
 * TILE_TEXELS items from tile I on, in the stacked atlas and in the list of probes. */
#pragma once

#include "bake/passes/baker.h"
#include "bake/store/parts.h"

bool shard_save(const Baker *baker, const PartSet *set, Error *err);

/* Leaves the state that finishing reads as one process would have traced it. */
bool shards_join(Baker *baker, const PartSet *set, Error *err);

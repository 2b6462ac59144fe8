/* A shard's share of the traced state, to its part and back. Shard I of N owns every Nth run of
 * TILE_TEXELS items from run I on: tiles of the sheet, and stretches of the list of probes. */
#pragma once

#include "bake/passes/baker.h"
#include "bake/store/parts.h"

bool shard_save(const Baker *baker, const PartSet *set, Error *err);

/* Leaves the state that finishing reads as one process would have traced it. */
bool shards_join(Baker *baker, const PartSet *set, Error *err);

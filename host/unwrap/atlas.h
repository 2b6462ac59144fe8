#pragma once

#include "unwrap/pending_layout.h"
#include "unwrap/unwrap.h"

/* Packs the instances into atlases with sides of at most `limit`. On entry, each placement's
 * `layout` indexes `layouts`. Fills in the rest of the placements, the atlases and the layouts. */
bool atlas_arrange(PendingLayout *layouts, uint32_t limit, Unwrap *unwrap, Error *err);

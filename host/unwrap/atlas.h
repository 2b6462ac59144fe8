#pragma once

#include "unwrap/layout_draft.h"
#include "unwrap/unwrap.h"

/* Packs the instances into atlases with sides of at most `limit`. Each placement comes naming its
 * draft as its layout. Fills in the rest of them, the atlases and the layouts. */
bool atlas_arrange(LayoutDraft *drafts, uint32_t limit, Unwrap *unwrap, Error *err);

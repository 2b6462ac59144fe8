/* Lightmap UVs that came with the mesh: TEXCOORD_1 or, for realtime GI, TEXCOORD_2. */
#pragma once

#include "unwrap/fit.h"
#include "unwrap/surface.h"

/* Finds the charts of `uvs`, and scales them all alike to about a texel per unit. If the UVs are
 * unfit for a lightmap, *fault instead completes the sentence "its lightmap UVs ...".
 * With `despite_faults` the charts are found even so, if the UVs have any area; else their count is
 * 0. */
bool authored_charts(const Surface *surface, const Vec2 *uvs, bool despite_faults, Charts *out,
                     const char **fault, Error *err);

/* Whether the charts have enough padding in a lightmap of that size: no texel is read by two, or
 * lies within `margin` of those that two read. */
bool authored_are_padded(const Charts *charts, const Groups *members, Vec2 size, uint32_t margin,
                         bool *spaced, Error *err);

/* Gives one chart a texel per unit in every direction, as nearly as a linear map can. */
void authored_equalise(const Surface *surface, Selection chart);

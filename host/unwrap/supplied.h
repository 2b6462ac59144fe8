/* A mesh's own lightmap UVs, from TEXCOORD_1 or, for realtime GI, TEXCOORD_2. */
#pragma once

#include "unwrap/fit.h"
#include "unwrap/surface.h"

/* Finds the charts of `uvs`, scaled as one to about a texel per unit. Where they are no lightmap
 * layout, *fault instead completes the sentence "its lightmap UVs ...". */
bool supplied_charts(const Surface *surface, const Vec2 *uvs, Charts *out, const char **fault,
                     Error *err);

/* Whether no texel is within reach of two charts, in a stencil of the given size. */
bool supplied_are_spaced(const Charts *charts, const Groups *members, Vec2 size, bool *spaced,
                         Error *err);

/* Gives one chart a texel per unit in every direction, as nearly as a linear map can. */
void supplied_even_out(const Surface *surface, Selection chart);

/* Packs charts by their bounds, for a lightmap so coarse that most charts span a texel or two. */
#pragma once

#include "unwrap/surface.h"
#include "unwrap/unwrap.h"

/* Takes charts with texels as their unit, and overwrites their corners. Gives a layout that fills
 * `size`, with each chart's bounds on texel centres and half a texel of padding. */
bool repack_charts(Charts *charts, size_t triangle_count, UvLayout *layout, AtlasSize *size,
                   Error *err);

/* Gives the top left texel of each rectangle, and the size of the whole. */
bool repack_rectangles(const AtlasSize *sizes, size_t count, Vec2 *places, AtlasSize *whole,
                       Error *err);

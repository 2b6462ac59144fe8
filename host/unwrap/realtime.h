/* The UVs of the coarse lightmap that realtime GI relights. */
#pragma once

#include "unwrap/unwrap.h"

enum { REALTIME_TEXEL_LIMIT = 1 << 22 };

/* Places each instance that has a lightmap, baked or imported, in one atlas; there is none if no
 * instance has. A chart's bounds fall on texel centres, and no other chart has a texel within them.
 * Of the statistics, only the density (a geometric mean) and the chart count are filled in. */
bool unwrap_realtime(const Scene *scene, const Unwrap *baked, const Observer *observer, Unwrap *out,
                     Error *err);

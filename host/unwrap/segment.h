#pragma once

#include "unwrap/surface.h"

/* Cuts a surface into few charts of low stretch. Each has its own origin, and texels as its
 * unit. */
bool segment_surface(const Surface *surface, Charts *out, Error *err);

#pragma once

#include "unwrap/surface.h"

/* Cuts a surface into few charts that lie flat. Each has its own frame, one texel to the unit. */
bool segment_surface(const Surface *surface, Charts *out, Error *err);

#pragma once

#include "unwrap/patch.h"

/* Tries to lay a connected patch flat, one texel to the unit, with little stretch and clear of
 * itself. Only then does it write the patch's `corners`. A single triangle always lies flat. */
bool flatten_patch(Patch *patch, Vec2 *corners, bool *flat, Error *err);

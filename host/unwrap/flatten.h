#pragma once

#include "unwrap/candidate.h"

/* Tries to flatten a connected candidate, by a conformal map or a planar projection, with texels as
 * the unit. Only if that gives little stretch and no overlap does it set *flat and write the
 * candidate's `corners`. A single triangle always succeeds. */
bool flatten_candidate(ChartCandidate *candidate, Vec2 *corners, bool *flat, Error *err);

/* Where probes stand. */
#pragma once

#include "bake/probes.h"
#include "bake/world/world.h"

/* Fills in the grid, the spacing and the positions. On failure the caller frees the set. */
bool probes_lay_out(const BakeSettings *settings, const BakeWorld *world,
                    const StaticGeometry *geometry, const Observer *observer, ProbeSet *set,
                    Error *err);

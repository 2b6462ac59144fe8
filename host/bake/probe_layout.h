/* Where probes stand. */
#pragma once

#include "bake/probes.h"
#include "trace/scene.h"

/* Fills in the grid, the spacing and the positions. On failure the caller frees the set. */
bool probes_lay_out(const BakeSettings *settings, const TraceScene *scene, const Observer *observer,
                    ProbeSet *set, Error *err);

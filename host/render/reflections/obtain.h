/* Completes a bake with what its scene's reflections need. */
#pragma once

#include "bake/bake.h"

/* Makes them, and touches no file. */
bool reflections_make(Device *device, const Scene *scene, const Observer *observer, Bake *bake,
                      Error *err);

/* bake_obtain, and then the reflections: read from beside the bake, or made and stored there. Their
 * time counts as baking. In a folder that cannot be written, they are made on each run. */
bool bake_obtain_with_reflections(Device *device, const Scene *scene, const BakeOptions *options,
                                  Bake *bake, BakeOutcome *outcome, Error *err);

/* A bake from start to end. */
#pragma once

#include "bake/bake.h"

/* Fills in the lightmaps and probes of a bake that has its key, roles and unwrap. */
bool pipeline_run(Device *device, const Scene *scene, const BakeOptions *options,
                  const char *checkpoint_path, Bake *bake, BakeOutcome *outcome, Error *err);

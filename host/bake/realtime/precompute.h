#pragma once

#include "bake/bake.h"

/* Fills in the transport of a bake that has all else. On failure the caller frees the bake. */
bool transport_precompute(Device *device, const Scene *scene, const BakeOptions *options,
                          Bake *bake, Error *err);

/* The sky with its sampling tables, as kernels/bake/sky.h reads it. */
#pragma once

#include "bake/world/world.h"

bool world_upload_sky(BakeWorld *world, const Scene *scene, Error *err);

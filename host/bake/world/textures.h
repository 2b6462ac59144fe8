/* The materials and their textures, without the detail that no bounce would read. */
#pragma once

#include "bake/world/world.h"

bool world_upload_materials(BakeWorld *world, const Scene *scene, const StaticGeometry *geometry,
                            Error *err);

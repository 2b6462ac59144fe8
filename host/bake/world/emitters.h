/* The table that picks emitting triangles by their power. */
#pragma once

#include "bake/world/world.h"

/* For a world that has all else, the sky included. */
bool emitters_upload(BakeWorld *world, StaticGeometry *geometry, Error *err);

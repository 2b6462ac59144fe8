/* Finds how far bicubic lookups may reach in each lightmap: never out of a chart, and never through
 * a wall that stands on one. It needs only the UVs and the triangles, so it serves any bake. */
#pragma once

#include "render/lightmaps.h"

/* Fills `second_differences`, after lightmaps_upload. */
bool bicubic_upload(Device *device, const Bake *bake, const Geometry *geometry, BakedBuffers *baked,
                    Error *err);

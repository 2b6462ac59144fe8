/* Lightmaps on the device: the bake's own, and those made elsewhere. */
#pragma once

#include "bake/bake.h"
#include "render/raster/geometry.h"

typedef struct {
    GROUP_FIELDS(BAKED_ARGUMENTS)
} BakedBuffers;

/* Fills the buffers of charts, texels and layers, and tells the geometry's instances and clusters
 * where their lightmaps are. */
bool lightmaps_upload(Device *device, const Bake *bake, Geometry *geometry, BakedBuffers *out,
                      Error *err);

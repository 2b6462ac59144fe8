/* Lightmaps on the device: the bake's own, and those made elsewhere. */
#pragma once

#include "bake/bake.h"
#include "render/raster/geometry.h"

typedef struct {
    Buffer charts, texels, layers;
    Buffer realtime_charts; /* empty without realtime GI */
} DeviceLightmaps;

/* Also tells the geometry's instances and clusters where their lightmaps are. */
bool lightmaps_upload(Device *device, const Bake *bake, Geometry *geometry, DeviceLightmaps *out,
                      Error *err);
void device_lightmaps_free(DeviceLightmaps *lightmaps);

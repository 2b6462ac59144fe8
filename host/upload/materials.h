/* A scene's materials and their mipmapped textures, on a device. */
#pragma once

#include "device/buffer.h"
#include "scene/scene.h"

/* The opacity map of an alpha mask counts as one more kind of map. */
enum { MAP_OPACITY = MAP_COUNT, ALL_MAP_KINDS = (2 << MAP_OPACITY) - 1 };

typedef struct {
    Buffer materials; /* one GpuMaterial per scene material */
    Buffer texels;    /* what common/texture.h samples */
} DeviceMaterials;

/* `map_kinds` has bit 1 << MapKind for each kind wanted. Other maps, and those of materials that
 * no triangle uses, are left out. */
bool materials_upload(Device *device, const Scene *scene, unsigned map_kinds, DeviceMaterials *out,
                      Error *err);

/* Rewrites the emission of the materials that have keys. `posed` has one per scene material. */
bool materials_pose(Device *device, const Scene *scene, const Material *posed,
                    const DeviceMaterials *materials, Error *err);

void device_materials_free(DeviceMaterials *materials);

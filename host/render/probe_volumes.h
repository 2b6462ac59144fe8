/* The probe light of each instance that has no lightmap: one value at the centre of its box, as in
 * Unity, or a grid over the box for lookups per pixel. */
#pragma once

#include "bake/probes.h"
#include "render/raster/geometry.h"

typedef struct {
    const ProbeSet *probes;
    GpuProbeLight *lights; /* `count` for each mask; those of further masks hold only occlusion */
    size_t count, mask_count;
} ProbeVolumes;

GpuProbeLight probe_light_to_gpu(const ProbeLight *light);

/* Sizes and fills the volume of each instance lit by probes. */
bool probe_volumes_create(const ProbeSet *probes, size_t mask_count, Geometry *geometry,
                          ProbeVolumes *volumes, Error *err);

/* Fills an instance's volume for where it is now placed. */
void probe_volumes_follow(ProbeVolumes *volumes, Geometry *geometry, size_t instance);

/* Round all the volumes, where they are now placed. */
Bounds probe_volumes_bounds(const Geometry *geometry);

bool probe_volumes_upload(Device *device, const ProbeVolumes *volumes, Buffer *buffer, Error *err);
void probe_volumes_free(ProbeVolumes *volumes);

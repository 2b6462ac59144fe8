/* Everything on the device that turns a triangle id into a surface. */
#pragma once

#include "render/lightmaps.h"
#include "render/probe_volumes.h"
#include "scene/pose.h"

typedef struct {
    Geometry geometry;
    DeviceLightmaps lightmaps;
    ProbeVolumes probes;
} World;

/* Matches GEOMETRY_PARAMETERS, BAKED_PARAMETERS in the kernels. */
#define WORLD_ARGS(w)                                                                              \
    GEOMETRY_ARGS(&(w)->geometry), ARG_BUFFER((w)->lightmaps.charts),                              \
        ARG_BUFFER((w)->lightmaps.texels), ARG_BUFFER((w)->lightmaps.layers),                      \
        ARG_BUFFER((w)->probes.buffer)

bool world_create(Device *device, const Scene *scene, const Bake *bake, World *world, Error *err);
bool world_move(Device *device, World *world, const Pose *pose, Error *err);
void world_free(World *world);

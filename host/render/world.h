/* Everything on the device that turns a triangle id into a surface. */
#pragma once

#include "render/back_probes.h"
#include "render/lightmaps.h"
#include "render/probe_volumes.h"
#include "render/realtime/relighter.h"
#include "scene/pose.h"

typedef struct {
    Geometry geometry;
    DeviceLightmaps lightmaps;
    ProbeVolumes probes;
    BackProbes backs;
    Relighter relighter;                /* zero without realtime GI */
    bool backs_are_relit, shows_probes; /* either needs all the probes relit */
} World;

/* Matches GEOMETRY_PARAMETERS, BAKED_PARAMETERS in the kernels. */
#define WORLD_ARGS(w)                                                                              \
    ARG_GROUP(GEOMETRY_ARGUMENTS, (w)->geometry.buffers), ARG_BUFFER((w)->lightmaps.charts),       \
        ARG_BUFFER((w)->lightmaps.texels), ARG_BUFFER((w)->lightmaps.layers),                      \
        ARG_BUFFER((w)->probes.buffer), ARG_BUFFER((w)->lightmaps.realtime_charts),                \
        ARG_BUFFER((w)->relighter.lightmap), ARG_BUFFER((w)->backs.grid_buffer),                   \
        ARG_BUFFER((w)->backs.probe_buffer), ARG_BUFFER((w)->backs.were_used)

bool world_create(Device *device, const Scene *scene, const Bake *bake, World *world, Error *err);
bool world_move(Device *device, World *world, const Pose *pose, Error *err);

/* For a scene with realtime GI, after world_move. */
bool world_relight(Device *device, World *world, const Pose *pose, Error *err);

/* Probes are relit only where something needs them. True after the first frame to find that a back
 * does, which must then be drawn again. */
bool world_missed_backs(Device *device, World *world, bool *missed, Error *err);

void world_free(World *world);

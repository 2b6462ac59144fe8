/* A scene as frames draw it: its triangles and materials, and the baked light on them. That is all
 * that turns a triangle id into a surface. */
#pragma once

#include "render/back_probes.h"
#include "render/lightmaps.h"
#include "render/probe_volumes.h"
#include "render/realtime/relighter.h"
#include "scene/pose.h"

typedef struct {
    const BakedReflections *reflections;
    Geometry geometry;
    BakedBuffers baked; /* its realtime_texels are the relighter's */
    ProbeVolumes probes;
    BackProbes backs;
    Relighter relighter;                /* zero without realtime GI */
    bool backs_are_relit, shows_probes; /* either needs all the probes relit */
} RasterScene;

/* With `is_traced`, it also has what the hits of reflected rays need. */
bool raster_scene_create(Device *device, const Scene *scene, const Bake *bake, bool is_traced,
                         RasterScene *raster, Error *err);
bool raster_scene_move(Device *device, RasterScene *raster, const Pose *pose, Error *err);

/* For a scene with realtime GI, after raster_scene_move. */
bool raster_scene_relight(Device *device, RasterScene *raster, const Pose *pose, Error *err);

/* Realtime GI relights only the probes that are in use. `missed` is set after the first frame to
 * show a double-sided back, which needs them all; that frame must be drawn again. */
bool raster_scene_missed_backs(Device *device, RasterScene *raster, bool *missed, Error *err);

void raster_scene_free(RasterScene *raster);

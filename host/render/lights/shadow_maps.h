/* Draws the shadow maps that a frame needs, and keeps those that have not changed. */
#pragma once

#include "render/lights/live_lights.h"
#include "render/lights/shadow_views.h"
#include "render/raster/rasteriser.h"
#include "scene/pose.h"

typedef struct {
    GROUP_FIELDS(SHADOW_ARGUMENTS)
} ShadowBuffers;

typedef struct {
    uint32_t resolution;
    unsigned casters;  /* the motions that its light wants and the scene has */
    unsigned dithered; /* the motions of the layers that hold a blended caster */
    bool is_mixed;     /* its light */
    bool is_needed;    /* this frame */
    bool is_drawn;     /* its still layer, for the projection that it has */
} ShadowSlot;

typedef struct {
    Device *device;
    const Geometry *geometry;
    Rasteriser rasteriser;
    DrawList list;
    GpuShadowView *views;
    ShadowSlot *slots; /* one per view */
    size_t view_count;
    Bounds resting_bounds;
    ShadowBuffers buffers;
} ShadowMaps;

/* Gives each of the lights its first view. */
bool shadow_maps_create(Device *device, const Geometry *geometry, LiveLights *live,
                        const Observer *observer, ShadowMaps *maps, Error *err);

/* `nearest` and `farthest` bound the view distances of what the camera sees. */
bool shadow_maps_draw(ShadowMaps *maps, LiveLights *live, const Pose *pose,
                      const ViewVolume *camera, float nearest, float farthest, Error *err);

void shadow_maps_free(ShadowMaps *maps);

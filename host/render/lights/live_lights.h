/* The lights that a frame evaluates, and the shadow rules that the mixed mode gives each. */
#pragma once

#include "bake/lights/light_plan.h"
#include "common/gpu_frame.h"

typedef struct {
    size_t light; /* in the scene */
    const Light *at_rest;
    unsigned casters; /* the set of Motion that its shadow map holds; 0 for no map */
    bool has_views;   /* set by the shadow maps: the scene has such casters */
} LightSource;

typedef struct {
    GpuLiveLight *lights;
    LightSource *sources;
    size_t count;
    int main_light;       /* a directional one, or NO_LIGHT */
    int subtracted_light; /* as in GpuFrame */
} LiveLights;

/* The scene must outlive them. */
bool live_lights_create(const Scene *scene, const LightRole *roles, LiveLights *live, Error *err);

/* Takes position, colour and range from `posed`, which has one entry per scene light. */
void live_lights_pose(LiveLights *live, const Light *posed, Profile profile);

void live_lights_free(LiveLights *live);

/* Half floats hold light from 6e-5 to 65,504 in full. A scene whose light lies outside that range
 * has it multiplied by a power of two, its *pre-exposure*, wherever it is kept in halves. */
#pragma once

#include "scene/scene.h"

/* An estimate from the sources alone. */
typedef struct {
    float level;      /* of the light that the strongest gives to surfaces */
    float brightness; /* the same, but with emitters at their own radiance */
    float peak;       /* the most that should fit, with room for bounces and highlights */
} LightRange;

/* Of all that frames show, at any time. In a scene without triangles, lamps are taken to be
 * `distance` from what they light. */
LightRange light_range_of_frames(const Scene *scene, float distance);
/* Of what the bake holds. It depends on nothing that the bake's key leaves out. */
LightRange light_range_of_bake(const Scene *scene);

void light_range_add(LightRange *range, float level, float peak);

/* The exponent of the pre-exposure: 0 for an ordinary scene. */
int pre_exposure_stops(LightRange range);

/* Where animations and objects' keys take things, from samples of their whole length. */
#pragma once

#include "scene/scene.h"

typedef struct {
    Bounds meshes; /* of the instances that move; empty where there are none */
    Bounds camera; /* empty unless it is animated */
} Sweep;

bool scene_sweep(const Scene *scene, Sweep *sweep, Error *err);

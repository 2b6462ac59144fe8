/* Renders reflection probes from the baked scene, as it is lit at reflections_moment, and filters
 * them. */
#pragma once

#include "render/reflections/lit_scene.h"

/* For the placed probes of a bake that has its sky occlusion. `lit` has the static scene. */
bool reflection_probes_capture(const Scene *scene, Bake *bake, LitScene *lit,
                               const Observer *observer, Error *err);

#pragma once

#include "scene/scene.h"

/* Gives a unique name to each light that has none or repeats an earlier one. */
bool scene_name_lights(Scene *scene, Error *err);

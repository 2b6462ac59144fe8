/* A recipe is a hash of all that decides a frame's bytes, but for its time. It leaves out where
 * files are, so a scene and its frames can move together. */
#pragma once

#include "cli/steps.h"

/* As step_load, and starts the recipe with every file that was read. */
bool recipe_load_scene(const Arguments *arguments, BakedScene *baked, Hash *recipe, Error *err);

/* Adds the program, the options, the device and the bake. */
void recipe_complete(const Arguments *arguments, const Device *device, const BakedScene *baked,
                     Hash *recipe);

/* A probe sees surfaces from afar, so it is captured with smaller textures, which take a fraction
 * of the time to filter and upload. */
#pragma once

#include "scene/scene.h"

/* Makes a view of `scene` that shares all with it but its larger textures. Free it with
 * small_textures_free alone, after a failure too. */
bool small_textures_create(const Scene *scene, Scene *view, Error *err);
void small_textures_free(const Scene *scene, Scene *view);

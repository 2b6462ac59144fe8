#pragma once

#include "formats/builder.h"

bool scene_file_read(SceneBuilder *builder, const char *path, Error *err);

/* Replaces the values that `changes` names. It has the keys of a "camera" section, and may have a
 * "name". A new position or target also ends the camera's own movement. NULL changes nothing. */
bool camera_change(Camera *camera, const Json *changes, Error *err);

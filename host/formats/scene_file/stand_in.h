/* The scene file that stands in for a bare model, so that overrides have something to change. It
 * has the model as its one object, and an empty entry for each material and light. */
#pragma once

#include "formats/scene_file/readers.h"

/* Call these in order. The first sets the file's root and `bare_mesh`. */
bool stand_in_create(SceneFile *file, JsonDocument *document, Error *err);
/* Once the model is read. */
bool stand_in_change_materials(const SceneFile *file, JsonDocument *document, Error *err);
/* Once it has lights. It reads "bake" and "lights", and readies "camera" and "lighting". */
bool stand_in_change_settings(const SceneFile *file, JsonDocument *document, Error *err);

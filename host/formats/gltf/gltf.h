#pragma once

#include "formats/model.h"

/* glTF 2.0, as text or as GLB. */
bool gltf_read(SceneBuilder *builder, const char *path, Model *model, Error *err);

#pragma once

#include "formats/model.h"

/* Wavefront OBJ with its MTL files. Consecutive faces under one o or g name become a part. */
bool obj_read(SceneBuilder *builder, const char *path, Model *model, Error *err);

#pragma once

#include "formats/model.h"

/* Wavefront OBJ with its MTL files. Each run of faces under one o or g name becomes a part. */
bool obj_read(SceneBuilder *builder, const char *path, Model *model, Error *err);

#pragma once

#include "formats/builder.h"

/* Makes a scene of a model alone: static, and with a camera, a sun and a sky where it has none. */
bool bare_model_read(SceneBuilder *builder, const char *path, Error *err);

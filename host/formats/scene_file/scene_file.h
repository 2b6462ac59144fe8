#pragma once

#include "formats/builder.h"

bool scene_file_read(SceneBuilder *builder, const char *path, Error *err);

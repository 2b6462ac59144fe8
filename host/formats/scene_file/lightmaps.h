/* An object's "lightmap": a bake made elsewhere. */
#pragma once

#include "formats/scene_file/readers.h"

typedef struct {
    const SceneFile *file;
    struct AtlasSource *sources; /* one per scene lightmap; release with free() */
    size_t source_capacity;
} LightmapReader;

/* The model's parts are the scene's last instances. Objects that name one atlas share it. */
bool read_lightmap(LightmapReader *reader, const Json *section, const Model *model, Error *err);

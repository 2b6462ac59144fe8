/* The exported models, and the scene file's objects that place them. */
#pragma once

#include "bake/bake.h"
#include "base/json_writer.h"
#include "base/staged_folder.h"

#define EXPORT_MODEL_FILE "scene.gltf"
#define EXPORT_COLOR_FILE "lightmap-%zu.exr"
#define EXPORT_MASK_FILE "%s-%zu.png" /* with one of MASK_NAMES */
#define EXPORT_DIRECTION_FILE "direction-%zu.png"

typedef struct {
    const Scene *scene;
    const Bake *bake;
    const Observer *observer;
    StagedFolder folder;
} Exporter;

/* The bake's atlases come first, then the scene's imported ones. */
static inline const Lightmap *export_atlas(const Exporter *exporter, size_t index)
{
    const size_t baked = exporter->bake->unwrap.atlas_count;
    return index < baked ? &exporter->bake->lightmaps[index]
                         : &exporter->scene->lightmaps[index - baked];
}

bool export_objects(Exporter *exporter, JsonWriter *json, Error *err);

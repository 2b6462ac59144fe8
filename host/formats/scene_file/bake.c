#include "formats/scene_file/readers.h"

bool read_bake(const SceneFile *file, const Json *section, Error *err)
{
    BakeSettings *bake = &file->builder->scene->bake;
    const Json *occlusion = json_get(section, "ambient_occlusion");
    if (occlusion && occlusion->type == JSON_OBJECT)
        bake->ambient_occlusion.distance = 1.0f; /* as in Unity */
    return read_section(file, section, &BAKE_SECTION, bake, err);
}

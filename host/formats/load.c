#include "formats/load.h"

#include "formats/bare_model.h"
#include "formats/model.h"
#include "formats/scene_file/scene_file.h"
#include "formats/textures.h"

bool scene_load(const char *path, const LoadOptions *options, Scene *scene, Error *err)
{
    SceneBuilder builder = builder_begin(scene, options);
    const bool ok = (model_path_is_known(path) ? bare_model_read(&builder, path, err)
                                               : scene_file_read(&builder, path, err)) &&
                    textures_decode(&builder, err);
    builder_free(&builder);
    if (!ok)
        scene_free(scene);
    return ok;
}

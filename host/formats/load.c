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
    if (!ok && options)
        overrides_classify(options->overrides, err);
    return ok;
}

void scene_change_mode(Scene *scene, MixedMode mode, const Observer *observer)
{
    if (scene->lightmap_count > 0 &&
        (mode == MODE_SUBTRACTIVE) != (scene->lighting.mode == MODE_SUBTRACTIVE))
        observer_warn(
            observer,
            "the scene brings lightmaps for %s, so in %s the direct light of mixed lights %s",
            MIXED_MODE_NAMES[scene->lighting.mode], MIXED_MODE_NAMES[mode],
            mode == MODE_SUBTRACTIVE ? "is missing" : "counts twice");
    scene->lighting.mode = mode;
}

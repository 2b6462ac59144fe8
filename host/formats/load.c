#include "formats/load.h"

#include "formats/bare_model.h"
#include "formats/model.h"
#include "formats/scene_file/scene_file.h"
#include "formats/textures.h"

static bool read_scene(SceneBuilder *builder, const char *path, Error *err)
{
    return model_path_is_known(path) ? bare_model_read(builder, path, err)
                                     : scene_file_read(builder, path, err);
}

/* The second reading of formats/rebase.h. It may succeed where rounding made the first one fail. */
static bool read_rebased(SceneBuilder *builder, const char *path, Vec3 origin, bool has_warned,
                         Error *err)
{
    Scene *scene = builder->scene, stated = *scene;
    const LoadOptions options = builder->options;
    Rebasing *rebasing = builder->rebasing;
    builder_free(builder);
    *builder = builder_begin(scene, &options);
    builder->rebasing = rebasing;
    rebasing->is_on = true;
    scene->origin = origin;
    builder->options.observer = has_warned ? NULL : options.observer;
    const bool ok = read_scene(builder, path, err);
    builder->options.observer = options.observer;
    rebase_keep_stated(scene, &stated);
    return ok;
}

bool scene_load(const char *path, const LoadOptions *options, Scene *scene, Error *err)
{
    Rebasing rebasing = {0};
    SceneBuilder builder = builder_begin(scene, options);
    builder.rebasing = &rebasing;
    bool ok = read_scene(&builder, path, err);
    Vec3 origin;
    if (rebase_is_needed(&rebasing, scene, &origin))
        ok = read_rebased(&builder, path, origin, ok, err);
    ok = ok && textures_decode(&builder, err);
    builder_free(&builder);
    rebase_free(&rebasing);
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

#include "formats/scene_file/scene_file.h"

#include "formats/scene_file/readers.h"

static bool read_sections(const SceneFile *file, Error *err)
{
    const Json *root = file->root;
    Scene *scene = file->builder->scene;
    return json_check_version(root, SCENE_FILE_VERSION, err) &&
           read_section(file, root, &SCENE_SECTION, NULL, err) &&
           read_bake(file, json_get(root, "bake"), err) &&
           read_reflection_probes(file, json_get(root, "reflection_probes"), err) &&
           read_lights(file, json_get(root, "lights"), err) &&
           read_lighting(file, json_get(root, "lighting"), err) &&
           read_materials(file, json_get(root, "materials"), err) &&
           read_objects(file, json_get(root, "objects"), err) &&
           read_camera(file, json_get(root, "camera"), err) &&
           read_camera_changes(file, &scene->camera, file->builder->options.camera_changes, err);
}

bool scene_file_read(SceneBuilder *builder, const char *path, Error *err)
{
    JsonDocument document;
    if (builder->options.camera)
        return error_set(
            err, "%s: there is no camera \"%s\"; only a bare glTF has cameras to choose from", path,
            builder->options.camera);
    if (!json_read(path, MAX_SCENE_FILE_BYTES, &document, err)) {
        if (file_exists(path) && !path_has_extension(path, ".json"))
            error_context(err, "neither a scene file nor a .gltf, .glb or .obj model");
        return false;
    }
    const Overrides overrides = builder->options.overrides;
    bool ok = true;
    for (OverridePart part = 0; ok && part <= OVERRIDE_LIGHTS; part++)
        ok = overrides_apply(overrides, part, &document, err);
    if (overrides.count > 0)
        overrides_drop_nulls(document.root);
    ok = ok && read_sections(&(SceneFile){builder, path, .root = document.root}, err);
    json_free(&document);
    return ok;
}

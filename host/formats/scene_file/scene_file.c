#include "formats/scene_file/scene_file.h"

#include "formats/named_file.h"
#include "formats/scene_file/sections.h"

bool check_direction(const Json *value, Vec3 direction, Error *err)
{
    return !value || vec3_length(vec3_normalize(direction)) > 0.0f ||
           json_error(value, err, "a direction cannot be zero");
}

char *find_named_file(const SceneFile *file, const Json *value, Error *err)
{
    if (!json_expect(value, JSON_STRING, err))
        return NULL;
    if (file->held) {
        if (held_image_find(file->held, value->text))
            return memory_format(err, "%s", value->text);
        json_error(value, err, "none of the images given is named \"%.200s\"", value->text);
        return NULL;
    }
    char *path = named_file_resolve(file->path, value->text, err);
    if (!path || file_exists(path))
        return path;
    json_error(value, err, "the file %s does not exist", path);
    free(path);
    return NULL;
}

static bool read_sections(SceneFile *file, const Json *root, Error *err)
{
    const Json *unused, *camera = NULL, *lighting = NULL, *bake = NULL, *objects = NULL,
                        *lights = NULL;
    const char *schema;
    const JsonField fields[] = {
        FIELD_TEXT("$schema", &schema), /* for editors */
        FIELD_VALUE("version", &unused),
        FIELD_VALUE("camera", &camera),
        FIELD_VALUE("lighting", &lighting),
        FIELD_VALUE("bake", &bake),
        FIELD_VALUE("materials", &file->materials),
        FIELD_VALUE("objects", &objects),
        FIELD_VALUE("lights", &lights),
    };
    file->sets_shadow_distance = json_get(json_get(root, "lighting"), "shadow_distance") != NULL;
    return json_check_version(root, SCENE_FILE_VERSION, err) &&
           json_fields(root, fields, COUNT_OF(fields), err) &&
           read_bake_settings(file, bake, err) && read_lights(file, lights, err) &&
           read_lighting(file, lighting, err) && read_materials(file, file->materials, err) &&
           read_objects(file, objects, err) && read_camera(file, camera, err) &&
           camera_change(&file->builder->scene->camera, file->builder->options.camera_changes, err);
}

bool scene_file_read(SceneBuilder *builder, const char *path, Error *err)
{
    JsonDocument document;
    SceneFile file = {.builder = builder, .path = path};
    if (builder->options.camera)
        return error_set(
            err, "%s: there is no camera \"%s\"; only a bare glTF has cameras to choose from", path,
            builder->options.camera);
    if (!json_read(path, MAX_SCENE_FILE_BYTES, &document, err)) {
        if (file_exists(path) && !path_has_extension(path, ".json"))
            error_context(err, "neither a scene file nor a .gltf, .glb or .obj model");
        return false;
    }
    const bool ok = read_sections(&file, document.root, err);
    json_free(&document);
    return ok;
}

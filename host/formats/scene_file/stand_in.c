#include "formats/scene_file/stand_in.h"

#include "base/json_writer.h"
#include "formats/key_table.h"

#include <string.h>

/* Makes what `json` holds the value of a key of the top level. */
static bool put_section(const SceneFile *file, JsonDocument *document, const char *key,
                        JsonWriter *json, Error *err)
{
    char *text = json_writer_finish(json, err);
    const bool ok =
        text && json_put(document, document->root, (JsonSlot){.key = key}, file->path, text, err);
    free(text);
    return ok;
}

bool stand_in_create(SceneFile *file, JsonDocument *document, Error *err)
{
    static const char EMPTY[] = "{\"objects\": []}";
    if (!json_parse(file->path, (Span){EMPTY, strlen(EMPTY)}, document, err))
        return false;
    file->root = document->root;
    /* Of the mesh's name only the extension counts. A value that is put has no line, so messages
     * about it name the model alone. */
    const Json *objects = json_get(file->root, "objects");
    const char *entry = path_has_extension(file->path, ".obj") ? "{\"mesh\": \"model.obj\"}"
                                                               : "{\"mesh\": \"model.gltf\"}";
    file->bare_mesh =
        json_get(json_put(document, objects, (JsonSlot){0}, file->path, entry, err), "mesh");
    if (!file->bare_mesh ||
        !overrides_apply(file->builder->options.overrides, OVERRIDE_OTHERS, document, err))
        return false;
    objects = json_get(file->root, "objects");
    overrides_drop_nulls(objects);
    const Json *first = json_at(objects, 0), *mesh = json_get(first, "mesh");
    return mesh == file->bare_mesh ||
           error_set_kind(
               err, ERROR_USAGE,
               "%s: a bare model stays the first of \"objects\"; set that one's keys, or "
               "add objects after it",
               file->path);
}

/* In a file, a key that is set to null falls back to its default, and an item that is set whole
 * starts from the defaults. So here they lose what the model gave them. */
static void forget(const Json *entry, const Section *section, void *record)
{
    if (entry && entry->type == JSON_NULL)
        section_reset(section, record);
    FOR_FIELDS (field, section) {
        const Json *value = json_get(entry, field->name);
        if (value && value->type == JSON_NULL)
            field_reset(field, record);
        else if (value && field->type == TYPE_SECTION)
            forget(value, field->section, field_in(field, record));
    }
}

static bool is_replaced(const SceneFile *file, const Json *entry)
{
    return !entry || override_of(file->builder->options.overrides, entry);
}

/* An OBJ's names may be in any encoding. Bytes that are not UTF-8 are taken as Latin-1. */
static bool make_utf8(char **name, Error *err)
{
    char *valid = memory_array(2 * strlen(*name) + 1, 1, err), *out = valid;
    if (!valid)
        return false;
    for (const char *at = *name; *at;) {
        const size_t length = utf8_length(at);
        out = length ? mempcpy(out, at, length) : out + utf8_encode((uint8_t)*at, out);
        at += length ? length : 1;
    }
    free(*name);
    *name = valid;
    return true;
}

static bool list_materials(const SceneFile *file, JsonDocument *document, Error *err)
{
    const Scene *scene = file->builder->scene;
    KeyTable names = {0};
    JsonWriter json = {0};
    json_begin_object(&json, NULL);
    bool ok = true;
    for (size_t i = 0; ok && i < scene->material_count; i++) {
        char **name = &scene->materials[i].name;
        const size_t known = names.count;
        uint32_t index = 0;
        ok = make_utf8(name, err) && key_table_index_name(&names, *name, &index, err);
        if (names.count > known) {
            json_begin_object(&json, *name);
            json_end_object(&json);
        }
    }
    json_end_object(&json);
    key_table_free(&names);
    return put_section(file, document, "materials", &json, err) && ok;
}

bool stand_in_change_materials(const SceneFile *file, JsonDocument *document, Error *err)
{
    Scene *scene = file->builder->scene;
    const Overrides overrides = file->builder->options.overrides;
    if (overrides.count == 0)
        return true;
    if (!list_materials(file, document, err) ||
        !overrides_apply(overrides, OVERRIDE_MATERIALS, document, err))
        return false;
    const Json *section = json_get(file->root, "materials");
    for (size_t i = 0; i < scene->material_count; i++) {
        Material *material = &scene->materials[i];
        char *name = material->name;
        const Json *entry = json_get(section, name);
        if (is_replaced(file, entry))
            *material = material_default();
        material->name = name;
        forget(entry, &MATERIAL_SECTION, material);
    }
    overrides_drop_nulls(section);
    return section->type == JSON_NULL ||
           (json_expect(section, JSON_OBJECT, err) && read_materials(file, section, err));
}

/* Leaves the scene with a light for each of the model's entries that stays. */
static void forget_lights(const SceneFile *file, const Json *section)
{
    Scene *scene = file->builder->scene;
    size_t kept = 0;
    for (size_t i = 0; i < scene->light_count; i++) {
        const Json *entry = json_at(section, i);
        Light light = scene->lights[i];
        if (is_replaced(file, entry)) {
            free(light.name);
            light = (Light){0};
        }
        forget(entry, &LIGHT_SECTION, &light);
        const Json *position = json_get(entry, "position");
        if (position && position->type == JSON_NULL)
            light.position = vec3_sub(light.position, scene->origin);
        if (entry && entry->type != JSON_NULL)
            scene->lights[kept++] = light;
    }
    scene->light_count = kept;
}

bool stand_in_change_settings(const SceneFile *file, JsonDocument *document, Error *err)
{
    Scene *scene = file->builder->scene;
    const Overrides overrides = file->builder->options.overrides;
    const Json *root = file->root;
    if (overrides.count == 0)
        return true;
    JsonWriter json = {0};
    json_begin_array(&json, NULL);
    for (size_t i = 0; i < scene->light_count; i++) {
        json_begin_object(&json, NULL);
        json_write_text(&json, "name", scene->lights[i].name);
        json_end_object(&json);
    }
    json_end_array(&json);
    if (!put_section(file, document, "lights", &json, err) ||
        !overrides_apply(overrides, OVERRIDE_LIGHTS, document, err))
        return false;
    forget_lights(file, json_get(root, "lights"));
    const Camera placed = scene->camera; /* no default would suit the model better */
    forget(json_get(root, "camera"), &CAMERA_SECTION, &scene->camera);
    scene->camera.position = placed.position;
    scene->camera.target = placed.target;
    forget(json_get(root, "lighting"), &LIGHTING_SECTION, &scene->lighting);
    overrides_drop_nulls(root);
    return read_section(file, root, &SCENE_SECTION, NULL, err) &&
           read_bake(file, json_get(root, "bake"), err) &&
           read_reflection_probes(file, json_get(root, "reflection_probes"), err) &&
           read_lights(file, json_get(root, "lights"), err);
}

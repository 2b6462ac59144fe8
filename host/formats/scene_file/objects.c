#include "base/text.h"
#include "formats/scene_file/lightmaps.h"
#include "formats/wide_transform.h"
#include "scene/primitives.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    char *path;
    Model model;
} LoadedModel;

/* Each primitive is loaded once, and each model once for each way that objects play it. */
typedef struct {
    const SceneFile *file;
    LightmapReader lightmaps;
    LoadedModel *models;
    size_t model_count, model_capacity;
    /* The second of each pair is for imported lightmaps. It gets a UV set 1, which would make a
     * poor layout for our own bake of a stretched primitive. */
    Model primitives[PRIMITIVE_COUNT][2];
} ObjectReader;

static bool create_primitive(SceneBuilder *builder, Primitive primitive, Model *model, Error *err)
{
    const Transform identity = transform_identity();
    uint32_t material, index;
    Mesh mesh;
    if (!builder_default_material(builder, &material, err) ||
        !primitive_create(primitive, &mesh, err))
        return false;
    for (size_t i = 0; i < mesh.triangle_count; i++)
        mesh.materials[i] = material;
    return builder_add_mesh(builder, &mesh, &index, err) &&
           model_add_part(model, PRIMITIVE_NAMES[primitive], 0, index, &identity, err);
}

static bool same_playback(const Playback *a, const Playback *b)
{
    return a->clips == b->clips && a->index == b->index && a->loops == b->loops &&
           text_same(a->name, b->name);
}

bool object_keeps_origin(const Json *entry)
{
    const Json *keys = json_get(entry, "keys");
    bool keeps = false;
    for (size_t i = 0; i < json_count(keys); i++)
        keeps |= json_get(keys->items[i], "rotation") || json_get(keys->items[i], "scale");
    return keeps;
}

static bool has_origin_for(const Model *model, bool keeps_origin, const Rebasing *rebasing)
{
    return !rebasing || !rebasing->is_on || model->keeps_origin == keeps_origin ||
           vec3_length(model->far_origin) == 0.0f;
}

static const Model *load_model(ObjectReader *reader, const Json *mesh, const Playback *playback,
                               Error *err)
{
    const bool keeps_origin = object_keeps_origin(mesh->parent);
    char *path = find_named_file(reader->file, mesh, err);
    for (size_t i = 0; path && i < reader->model_count; i++)
        if (strcmp(reader->models[i].path, path) == 0 &&
            same_playback(&reader->models[i].model.playback, playback) &&
            has_origin_for(&reader->models[i].model, keeps_origin,
                           reader->file->builder->rebasing)) {
            free(path);
            return &reader->models[i].model;
        }
    if (!path || !RESERVE(reader->models, reader->model_capacity, reader->model_count + 1, err)) {
        free(path);
        return NULL;
    }
    LoadedModel *loaded = &reader->models[reader->model_count++];
    loaded->path = path;
    loaded->model.playback = *playback;
    loaded->model.keeps_origin = keeps_origin;
    if (model_read(reader->file->builder, path, &loaded->model, err))
        return &loaded->model;
    json_context(mesh, err);
    return NULL;
}

static const Model *find_model(ObjectReader *reader, const Json *mesh, bool has_lightmap,
                               const Playback *playback, Error *err)
{
    if (mesh == reader->file->bare_mesh)
        return reader->file->bare_model;
    if (model_path_is_known(mesh->text))
        return load_model(reader, mesh, playback, err);
    const int primitive = text_find_name(mesh->text, PRIMITIVE_NAMES);
    if (primitive < 0) {
        json_error(mesh, err,
                   "unknown mesh \"%.200s\"; use plane, box, sphere, or the path of a .gltf, .glb "
                   "or .obj file",
                   mesh->text);
        return NULL;
    }
    Model *model = &reader->primitives[primitive][has_lightmap];
    const bool ok = model->part_count > 0 ||
                    create_primitive(reader->file->builder, (Primitive)primitive, model, err);
    return ok ? model : NULL;
}

/* Those of "materials" come before any of a model's that share their names. */
static bool find_material(const SceneFile *file, const Json *name, int *index, Error *err)
{
    const Json *materials = json_get(file->root, "materials");
    if (json_get(materials, name->text)) {
        for (*index = 0; strcmp(file->builder->scene->materials[*index].name, name->text) != 0;)
            ++*index;
        return true;
    }
    NearestName nearest = {.typed = name->text};
    for (size_t i = 0; i < json_count(materials); i++)
        nearest_name_offer(&nearest, materials->items[i]->key);
    return json_unknown_name(name, "material", nearest, err);
}

bool read_playback(const Json *entry, Playback *playback, Error *err)
{
    const Json *clip = json_get(entry, "animation"), *mesh = json_get(entry, "mesh");
    if (!json_bool(json_get(entry, "loop"), &playback->loops, err))
        return false;
    if (!clip || clip->type == JSON_BOOL) {
        playback->clips = !clip || clip->boolean ? CLIPS_AUTOMATIC : CLIPS_NONE;
        return true;
    }
    if (clip->type != JSON_STRING && clip->type != JSON_NUMBER)
        return json_error(clip, err, "expected a clip's name or index, true or false");
    playback->clips = CLIPS_ONE;
    return (clip->type == JSON_STRING ? json_text(clip, &playback->name, err)
                                      : json_uint(clip, 0, UINT32_MAX, &playback->index, err)) &&
           (path_has_extension(mesh->text, ".gltf") || path_has_extension(mesh->text, ".glb") ||
            json_error(culprit(clip, mesh), err,
                       "only a glTF model has clips; move this object with \"keys\""));
}

/* What the model animates is never static. */
static void apply_settings(const ObjectRecord *record, Instance *instance)
{
    const size_t start = offsetof(ObjectRecord, instance);
    const bool is_static = instance->is_static && record->instance.is_static;
    FOR_FIELDS (field, &OBJECT_SECTION)
        if (field->offset >= start)
            memcpy((char *)instance + (field->offset - start), field_in(field, record),
                   field->size);
    instance->is_static = is_static;
    instance->material = record->instance.material;
}

static bool place_model(SceneBuilder *builder, const Model *model, const char *name,
                        const ObjectRecord *record, Error *err)
{
    const size_t first = builder->scene->instance_count;
    if (!model_place(builder, model, name, err))
        return false;
    for (size_t i = first; i < builder->scene->instance_count; i++)
        apply_settings(record, &builder->scene->instances[i]);
    return true;
}

static bool complete_settings(const SceneFile *file, const Json *entry, ObjectRecord *record,
                              Error *err)
{
    Instance *settings = &record->instance;
    const Json *material = json_get(entry, "material");
    if (!json_get(entry, "static"))
        settings->is_static = record->object.track.count == 0;
    if (settings->is_static && record->object.track.count > 0)
        return json_error(culprit_key(entry, "keys", "static"), err,
                          "a static object cannot have keys; set \"static\" to false");
    if (json_get(entry, "lightmap") && !settings->is_static)
        return json_error(culprit_key(entry, "lightmap", "static"), err,
                          "only a static object can have a lightmap");
    if (settings->lightmap_scale == 0.0f) { /* as in Unity */
        settings->probe_lit = true;
        settings->lightmap_scale = 1.0f;
    }
    return !material || find_material(file, material, &settings->material, err);
}

/* Where the model's origin lies in the scene, with the object at `position`, or at zero. */
static Vec3 place_of_origin(const SceneFile *file, const Json *entry, const Object *object,
                            const Json *position, const Model *model)
{
    float rounded[2][3];
    double place[3], degrees[3], scale[3];
    vec3_store(object->rotation, rounded[0]);
    vec3_store(object->scale, rounded[1]);
    wide_numbers(json_get(entry, "rotation"), rounded[0], 3, degrees);
    wide_numbers(json_get(entry, "scale"), rounded[1], 3, scale);
    for (size_t i = 0; i < 3; i++)
        place[i] = position ? position->items[i]->number : 0.0;
    const WideTransform transform = wide_from_euler(place, degrees, scale);
    return wide_point(&transform, model->origin, file->builder->scene->origin);
}

/* An object stands where the origin of its model's parts is. */
static void rebase_object(const SceneFile *file, const Json *entry, const Model *model,
                          Object *object)
{
    Rebasing *rebasing = file->builder->rebasing;
    if (!rebasing)
        return;
    rebasing->reach = max_float(rebasing->reach,
                                vec3_largest(vec3_abs(vec3_mul(model->far_origin, object->scale))));
    if (!rebasing->is_on)
        return;
    object->position = place_of_origin(file, entry, object, json_get(entry, "position"), model);
    for (size_t i = 0; i < object->track.count; i++) {
        const Json *position = json_get(json_at(json_get(entry, "keys"), i), "position");
        if (position)
            object->track.keys[i].values[KEY_POSITION] =
                place_of_origin(file, entry, object, position, model);
    }
}

static bool read_object(ObjectReader *reader, const Json *entry, size_t number, Error *err)
{
    const SceneFile *file = reader->file;
    Object *object = builder_add_object(file->builder, err);
    if (!object)
        return json_context(entry, err);
    ObjectRecord record = object_record_default();
    Playback playback = {0};
    const bool is_read = read_section(file, entry, &OBJECT_SECTION, &record, err);
    *object = record.object; /* the scene owns its keys, even after a failure */
    if (!is_read || !read_playback(entry, &playback, err) ||
        !complete_settings(file, entry, &record, err))
        return false;
    const Json *mesh = json_get(entry, "mesh"), *lightmap = json_get(entry, "lightmap"),
               *own_name = json_get(entry, "name");
    const Model *model = find_model(reader, mesh, lightmap != NULL, &playback, err);
    if (!model)
        return false;
    rebase_object(file, entry, model, object);
    char numbered[32];
    snprintf(numbered, sizeof numbered, "objects[%zu]", number);
    /* A model's parts have names of their own, but a primitive's would not tell it from others. */
    const char *name = own_name                          ? own_name->text
                       : model_path_is_known(mesh->text) ? NULL
                                                         : numbered;
    return (place_model(file->builder, model, name, &record, err) || json_context(entry, err)) &&
           (!lightmap || read_lightmap(&reader->lightmaps, lightmap, model, err));
}

bool read_objects(const SceneFile *file, const Json *section, Error *err)
{
    ObjectReader reader = {.file = file, .lightmaps.file = file};
    bool ok = true;
    for (size_t i = 0; ok && i < json_count(section); i++)
        ok = read_object(&reader, section->items[i], i, err);
    for (size_t i = 0; i < reader.model_count; i++) {
        free(reader.models[i].path);
        model_free(&reader.models[i].model);
    }
    for (int primitive = 0; primitive < PRIMITIVE_COUNT; primitive++) {
        model_free(&reader.primitives[primitive][0]);
        model_free(&reader.primitives[primitive][1]);
    }
    free(reader.models);
    free(reader.lightmaps.sources);
    return ok;
}

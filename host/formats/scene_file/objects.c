#include "base/text.h"
#include "formats/scene_file/lightmaps.h"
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

static const Model *load_model(ObjectReader *reader, const Json *mesh, const Playback *playback,
                               Error *err)
{
    char *path = find_named_file(reader->file, mesh, err);
    for (size_t i = 0; path && i < reader->model_count; i++)
        if (strcmp(reader->models[i].path, path) == 0 &&
            same_playback(&reader->models[i].model.playback, playback)) {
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
    if (model_read(reader->file->builder, path, &loaded->model, err))
        return &loaded->model;
    json_context(mesh, err);
    return NULL;
}

static const Model *find_model(ObjectReader *reader, const Json *mesh, bool has_lightmap,
                               const Playback *playback, Error *err)
{
    if (!mesh || !json_expect(mesh, JSON_STRING, err))
        return NULL;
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

static bool find_material(const SceneFile *file, const Json *name, int *index, Error *err)
{
    if (!name || name->type != JSON_STRING)
        return json_expect(name, JSON_STRING, err);
    const Json *wanted = json_get(file->materials, name->text);
    const size_t count = json_count(file->materials);
    for (size_t i = 0; i < count; i++)
        if (file->materials->items[i] == wanted) {
            *index = (int)i;
            return true;
        }
    NearestName nearest = {.typed = name->text};
    for (size_t i = 0; i < count; i++)
        nearest_name_offer(&nearest, file->materials->items[i]->key);
    return json_unknown_name(name, "material", nearest, err);
}

static bool read_clip(const Json *value, const Json *mesh, Playback *playback, Error *err)
{
    if (!value || value->type == JSON_BOOL) {
        playback->clips = !value || value->boolean ? CLIPS_AUTOMATIC : CLIPS_NONE;
        return true;
    }
    if (value->type != JSON_STRING && value->type != JSON_NUMBER)
        return json_error(value, err, "expected a clip's name or index, true or false");
    if (!(value->type == JSON_STRING ? json_text(value, &playback->name, err)
                                     : json_uint(value, 0, UINT32_MAX, &playback->index, err)))
        return false;
    if (mesh->type == JSON_STRING && !path_has_extension(mesh->text, ".gltf") &&
        !path_has_extension(mesh->text, ".glb"))
        return json_error(value, err,
                          "only a glTF model has clips; move this object with \"keys\"");
    playback->clips = CLIPS_ONE;
    return true;
}

static void apply_settings(Instance *instance, const Instance *settings)
{
    instance->material = settings->material;
    instance->is_static &= settings->is_static;
    instance->probe_lit = settings->probe_lit;
    instance->cast_shadows = settings->cast_shadows;
    instance->receive_shadows = settings->receive_shadows;
    instance->lightmap_scale = settings->lightmap_scale;
    instance->merges_realtime_charts = settings->merges_realtime_charts;
}

static bool place_model(SceneBuilder *builder, const Model *model, const char *name,
                        const Instance *settings, Error *err)
{
    const size_t first = builder->scene->instance_count;
    if (!model_place(builder, model, name, err))
        return false;
    for (size_t i = first; i < builder->scene->instance_count; i++)
        apply_settings(&builder->scene->instances[i], settings);
    return true;
}

static bool read_object(ObjectReader *reader, const Json *entry, size_t number, Error *err)
{
    SceneBuilder *builder = reader->file->builder;
    Object *object = builder_add_object(builder, err);
    if (!object)
        return json_context(entry, err);
    const char *name = NULL;
    const Json *mesh = NULL, *material = NULL, *lightmap = NULL, *keys = NULL, *clip = NULL;
    Playback playback = {0};
    Instance settings = instance_default();
    settings.is_static = json_count(json_get(entry, "keys")) == 0;
    const JsonField fields[] = {
        FIELD_TEXT("name", &name),
        FIELD_VALUE("mesh", &mesh),
        FIELD_POINT("position", &object->position),
        FIELD_POINT("rotation", &object->rotation),
        FIELD_SCALE("scale", &object->scale),
        FIELD_VALUE("material", &material),
        FIELD_BOOL("static", &settings.is_static),
        FIELD_BOOL("cast_shadows", &settings.cast_shadows),
        FIELD_BOOL("receive_shadows", &settings.receive_shadows),
        FIELD_BOOL("probe_lit", &settings.probe_lit),
        FIELD_FLOAT("lightmap_scale", &settings.lightmap_scale, 0, 1e6),
        FIELD_BOOL("merge_realtime_charts", &settings.merges_realtime_charts),
        FIELD_VALUE("lightmap", &lightmap),
        FIELD_VALUE("keys", &keys),
        FIELD_VALUE("animation", &clip),
        FIELD_BOOL("loop", &playback.loops),
    };
    const unsigned animated = 1u << KEY_POSITION | 1u << KEY_ROTATION | 1u << KEY_SCALE;
    if (!json_fields(entry, fields, COUNT_OF(fields), err) || !json_require(entry, "mesh", err) ||
        !read_track(keys, animated, &object->track, err) ||
        !read_clip(clip, json_get(entry, "mesh"), &playback, err) ||
        !find_material(reader->file, material, &settings.material, err))
        return false;
    if (settings.is_static && object->track.count > 0)
        return json_error(keys, err, "a static object cannot have keys; set \"static\" to false");
    if (lightmap && !settings.is_static)
        return json_error(lightmap, err, "only a static object can have a lightmap");
    if (settings.lightmap_scale == 0.0f) { /* as in Unity */
        settings.probe_lit = true;
        settings.lightmap_scale = 1.0f;
    }
    const Model *model = find_model(reader, mesh, lightmap != NULL, &playback, err);
    char numbered[32];
    snprintf(numbered, sizeof numbered, "objects[%zu]", number);
    /* A model's parts have names of their own, but a primitive's would not tell it from others. */
    if (model && !name && !model_path_is_known(mesh->text))
        name = numbered;
    return model &&
           (place_model(builder, model, name, &settings, err) || json_context(entry, err)) &&
           (!lightmap || read_lightmap(&reader->lightmaps, lightmap, model, err));
}

bool read_objects(const SceneFile *file, const Json *section, Error *err)
{
    ObjectReader reader = {.file = file, .lightmaps.file = file};
    bool ok = json_expect(section, JSON_ARRAY, err);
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

#include "formats/scene_file/lightmaps.h"

#include "formats/lightmap_read.h"

#include <string.h>

static const char *const LAYER_KEYS[LAYER_COUNT] = {"color", MASK_NAME_LIST, "direction"};

typedef struct AtlasSource {
    const Json *layers[LAYER_COUNT];
    LightmapRecord settings;
} AtlasSource;

static bool read_source(const SceneFile *file, const Json *entry, const Section *section,
                        AtlasSource *source, Error *err)
{
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        if (json_get(entry, LAYER_KEYS[layer]))
            source->layers[layer] = json_get(entry, LAYER_KEYS[layer]);
    return read_section(file, entry, section, &source->settings, err);
}

static bool same_file(const SceneFile *file, const Json *a, const Json *b)
{
    return a && b ? strcmp(a->text, b->text) == 0 &&
                        strcmp(path_origin(file, a), path_origin(file, b)) == 0
                  : a == b;
}

static bool same_atlas(const SceneFile *file, const AtlasSource *a, const AtlasSource *b)
{
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        if (!same_file(file, a->layers[layer], b->layers[layer]))
            return false;
    return a->settings.encoding == b->settings.encoding && a->settings.flip == b->settings.flip;
}

/* A map from a left-handed engine needs the same axis negated as the meshes had. */
static void flip_directions(Lightmap *atlas, DirectionFlip flip)
{
    if (flip == FLIP_NONE || !atlas->direction)
        return;
    for (size_t i = flip == FLIP_X ? 0 : 2; i < (size_t)atlas->width * atlas->height * 4; i += 4)
        atlas->direction[i] = 255 - atlas->direction[i];
}

static bool add_atlas(LightmapReader *reader, const Json *section, const AtlasSource *source,
                      Error *err)
{
    SceneBuilder *builder = reader->file->builder;
    Scene *scene = builder->scene;
    const size_t index = scene->lightmap_count;
    if (!source->layers[LAYER_COLOR] && !source->layers[LAYER_SHADOWMASK])
        return json_error(section, err, "a lightmap needs \"color\" or \"shadowmask\"");
    if (index == MAX_LIGHTMAPS)
        return json_error(section, err, "too many lightmaps; the limit is %d", MAX_LIGHTMAPS);
    char *paths[LAYER_COUNT] = {0};
    bool ok = RESERVE(reader->sources, reader->source_capacity, index + 1, err) &&
              RESERVE(scene->lightmaps, builder->lightmap_capacity, index + 1, err);
    for (int layer = 0; ok && layer < LAYER_COUNT; layer++)
        if (source->layers[layer]) {
            paths[layer] = find_named_file(reader->file, source->layers[layer], err);
            ok = paths[layer] != NULL;
        }
    if (ok) {
        reader->sources[scene->lightmap_count++] = *source;
        ok = lightmap_read(paths, source->settings.encoding, &scene->lightmaps[index], err) ||
             json_context(section, err);
    }
    if (ok)
        flip_directions(&scene->lightmaps[index], source->settings.flip);
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        free(paths[layer]);
    return ok;
}

/* As in Unity, a mesh without a second UV set uses its first. */
static bool provide_uvs(Mesh *mesh, const Json *section, Error *err)
{
    if (!mesh->uvs[1] && !mesh->uvs[0])
        return json_error(section, err, "the mesh \"%s\" has no TEXCOORD_1 to read a lightmap with",
                          mesh->name);
    if (!mesh->uvs[1])
        mesh->uvs[1] = memory_copy(mesh->uvs[0], mesh->vertex_count, sizeof(Vec2), err);
    return mesh->uvs[1] != NULL;
}

static bool assign(LightmapReader *reader, const Json *section, const AtlasSource *source,
                   Instance *instance, Error *err)
{
    Scene *scene = reader->file->builder->scene;
    size_t atlas = 0;
    while (atlas < scene->lightmap_count &&
           !same_atlas(reader->file, &reader->sources[atlas], source))
        atlas++;
    const Vec4 v = source->settings.scale_offset;
    instance->lightmap = (int)atlas;
    instance->lightmap_scale_offset = (Vec4){v.x, v.y, v.z, 1.0f - v.y - v.w};
    return provide_uvs(&scene->meshes[instance->mesh], section, err) &&
           (atlas < scene->lightmap_count || add_atlas(reader, section, source, err));
}

static bool unknown_node(const Json *entry, const Model *model, Error *err)
{
    NearestName nearest = {.typed = entry->key};
    for (size_t i = 0; i < model->part_count; i++)
        nearest_name_offer(&nearest, model->parts[i].name);
    return json_unknown_name(entry, "mesh node", nearest, err);
}

/* The key is a node's name or, if no node has that name, its index. */
static bool find_part(const Json *entry, const Model *model, size_t *part, Error *err)
{
    size_t matches = 0;
    for (size_t i = 0; i < model->part_count; i++)
        if (strcmp(model->parts[i].name, entry->key) == 0 && matches++ == 0)
            *part = i;
    if (matches == 0 && text_is_digits(entry->key)) {
        const unsigned long long node = strtoull(entry->key, NULL, 10);
        for (size_t i = 0; i < model->part_count; i++)
            if (model->parts[i].node == node && matches++ == 0)
                *part = i;
    }
    if (matches > 1)
        return json_error(entry, err, "several instances go by this name; give the node's index");
    return matches == 1 || unknown_node(entry, model, err);
}

static bool read_node(LightmapReader *reader, const Json *entry, AtlasSource source,
                      const Model *model, Instance *instances, Error *err)
{
    size_t part = 0;
    if (!read_source(reader->file, entry, &NODE_LIGHTMAP_SECTION, &source, err) ||
        !find_part(entry, model, &part, err))
        return false;
    if (!instances[part].is_static)
        return json_error(entry, err,
                          "an animated node cannot have a lightmap; set the object's "
                          "\"animation\" to false");
    return assign(reader, entry, &source, &instances[part], err);
}

bool read_lightmap(LightmapReader *reader, const Json *section, const Model *model, Error *err)
{
    const Scene *scene = reader->file->builder->scene;
    Instance *instances = scene->instances + scene->instance_count - model->part_count;
    const Json *nodes = json_get(section, "nodes");
    AtlasSource source = {0};
    section_reset(&LIGHTMAP_SECTION, &source.settings);
    bool ok = read_source(reader->file, section, &LIGHTMAP_SECTION, &source, err);
    for (size_t i = 0; ok && !nodes && i < model->part_count; i++)
        ok = !instances[i].is_static || assign(reader, section, &source, &instances[i], err);
    for (size_t i = 0; ok && nodes && i < nodes->count; i++)
        ok = read_node(reader, nodes->items[i], source, model, instances, err);
    return ok;
}

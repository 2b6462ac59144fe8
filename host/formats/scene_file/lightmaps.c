#include "formats/scene_file/lightmaps.h"

#include "formats/lightmap_read.h"

#include <string.h>

typedef enum { FLIP_NONE, FLIP_X, FLIP_Z } DirectionFlip;
static const char *const FLIP_NAMES[] = {"none", "x", "z", NULL};

typedef struct AtlasSource {
    const Json *layers[LAYER_COUNT];
    LightmapEncoding encoding;
    DirectionFlip flip;
} AtlasSource;

typedef struct {
    AtlasSource atlas;
    float scale_offset[4]; /* Unity's: from the image's bottom left */
} Placement;

/* `nodes` is NULL inside "nodes", where that key has no place. */
static bool read_placement(const Json *section, Placement *out, const Json **nodes, Error *err)
{
    const Json *scale_offset = NULL;
    const JsonField fields[] = {
        FIELD_VALUE("color", &out->atlas.layers[LAYER_COLOR]),
        FIELD_VALUE(MASK_NAMES[0], &out->atlas.layers[LAYER_SHADOWMASK]),
        FIELD_VALUE(MASK_NAMES[1], &out->atlas.layers[LAYER_SHADOWMASK + 1]),
        FIELD_VALUE(MASK_NAMES[2], &out->atlas.layers[LAYER_SHADOWMASK + 2]),
        FIELD_VALUE(MASK_NAMES[3], &out->atlas.layers[LAYER_SHADOWMASK + 3]),
        FIELD_VALUE("direction", &out->atlas.layers[LAYER_DIRECTION]),
        FIELD_CHOICE("direction_flip", &out->atlas.flip, FLIP_NAMES),
        FIELD_CHOICE("encoding", &out->atlas.encoding, LIGHTMAP_ENCODING_NAMES),
        FIELD_VALUE("scale_offset", &scale_offset),
        FIELD_VALUE("nodes", nodes),
    };
    bool ok = json_fields(section, fields, COUNT_OF(fields) - (nodes ? 0 : 1), err) &&
              json_floats(scale_offset, 4, -1e6, 1e6, out->scale_offset, err);
    for (int layer = 0; ok && layer < LAYER_COUNT; layer++)
        ok = json_expect(out->atlas.layers[layer], JSON_STRING, err);
    return ok;
}

static bool same_atlas(const AtlasSource *a, const AtlasSource *b)
{
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        const Json *first = a->layers[layer], *second = b->layers[layer];
        if (first && second ? strcmp(first->text, second->text) != 0 : first != second)
            return false;
    }
    return a->encoding == b->encoding && a->flip == b->flip;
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
        ok = lightmap_read(paths, source->encoding, &scene->lightmaps[index], err) ||
             json_context(section, err);
    }
    if (ok)
        flip_directions(&scene->lightmaps[index], source->flip);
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

static bool assign(LightmapReader *reader, const Json *section, const Placement *placement,
                   Instance *instance, Error *err)
{
    Scene *scene = reader->file->builder->scene;
    size_t atlas = 0;
    while (atlas < scene->lightmap_count && !same_atlas(&reader->sources[atlas], &placement->atlas))
        atlas++;
    const float *v = placement->scale_offset;
    instance->lightmap = (int)atlas;
    instance->lightmap_scale_offset = (Vec4){v[0], v[1], v[2], 1.0f - v[1] - v[3]};
    return provide_uvs(&scene->meshes[instance->mesh], section, err) &&
           (atlas < scene->lightmap_count || add_atlas(reader, section, &placement->atlas, err));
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

static bool read_node(LightmapReader *reader, const Json *entry, Placement placement,
                      const Model *model, Instance *instances, Error *err)
{
    size_t part = 0;
    if (!read_placement(entry, &placement, NULL, err) || !find_part(entry, model, &part, err))
        return false;
    if (!instances[part].is_static)
        return json_error(entry, err,
                          "an animated node cannot have a lightmap; set the object's "
                          "\"animation\" to false");
    return assign(reader, entry, &placement, &instances[part], err);
}

bool read_lightmap(LightmapReader *reader, const Json *section, const Model *model, Error *err)
{
    const Scene *scene = reader->file->builder->scene;
    Instance *instances = scene->instances + scene->instance_count - model->part_count;
    Placement placement = {.scale_offset = {1, 1, 0, 0}};
    const Json *nodes = NULL;
    bool ok =
        read_placement(section, &placement, &nodes, err) && json_expect(nodes, JSON_OBJECT, err);
    for (size_t i = 0; ok && !nodes && i < model->part_count; i++)
        ok = !instances[i].is_static || assign(reader, section, &placement, &instances[i], err);
    for (size_t i = 0; ok && nodes && i < nodes->count; i++)
        ok = read_node(reader, nodes->items[i], placement, model, instances, err);
    return ok;
}

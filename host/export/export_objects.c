/* A scene file sets "static", shadows, keys and realtime charts for a whole model. Where instances
 * differ in those, they are grouped into parts, and each part is written as a model of its own. */
#include "export/export_objects.h"

#include "base/memory.h"
#include "formats/coordinates.h"
#include "formats/gltf_write/gltf_write.h"
#include "formats/scene_file/write.h"

#include <stdio.h>
#include <string.h>

enum { MAX_FILE_NAME = 64 };

typedef struct {
    const GltfNode *nodes;
    size_t count;
    bool moves;
    size_t model; /* the part whose file it uses: itself, or an earlier one just like it */
} Part;

static bool is_meshs_own(const Scene *scene, const UvLayout *layout)
{
    const Mesh *mesh = &scene->meshes[layout->mesh];
    bool same = mesh->uvs[1] != NULL;
    for (size_t c = 0; same && c < 3 * mesh->triangle_count; c++) {
        const Vec2 own = mesh->uvs[1][mesh->indices[c]];
        same = own.x == layout->corners[c].x && own.y == layout->corners[c].y;
    }
    return same;
}

/* Instances that use their mesh's own UVs bring none, and so share one mesh at any scale. */
static GltfNode node_of(const Exporter *exporter, const bool *is_own, size_t index)
{
    const Instance *instance = &exporter->scene->instances[index];
    const Unwrap *unwrap = &exporter->bake->unwrap;
    const Placement *placement = &unwrap->placements[index];
    if (instance->lightmap >= 0)
        return (GltfNode){instance, NULL, (int)unwrap->atlas_count + instance->lightmap,
                          instance->lightmap_scale_offset};
    if (placement->layout >= 0)
        return (GltfNode){
            instance, is_own[placement->layout] ? NULL : unwrap->layouts[placement->layout].corners,
            (int)placement->atlas, placement->scale_offset};
    return (GltfNode){instance, .lightmap = -1};
}

static bool has_realtime_charts(const Scene *scene, const Instance *instance)
{
    return scene->lighting.realtime_gi && instance->is_static;
}

static Hash later_fields(const Scene *scene, const Instance *instance)
{
    const ObjectRecord record = object_record(scene, instance);
    Hash hash = {0};
    section_hash_additions(&(FieldHasher){.scene = scene}, &OBJECT_SECTION, &record, &hash);
    return hash;
}

static bool share_a_part(const Scene *scene, const Instance *a, const Instance *b)
{
    if (instance_moves(scene, a) || instance_moves(scene, b))
        return instance_moves(scene, a) && instance_moves(scene, b) && a->object == b->object;
    return a->is_static == b->is_static && a->cast_shadows == b->cast_shadows &&
           a->receive_shadows == b->receive_shadows &&
           (!has_realtime_charts(scene, a) ||
            (a->lightmap_scale == b->lightmap_scale &&
             a->merges_realtime_charts == b->merges_realtime_charts)) &&
           hash_equal(later_fields(scene, a), later_fields(scene, b));
}

static bool same_model(const Part *a, const Part *b)
{
    bool same = a->moves && b->moves && a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++) {
        const Instance *first = a->nodes[i].instance, *second = b->nodes[i].instance;
        const Transform *s = &first->in_object, *t = &second->in_object;
        same = first->mesh == second->mesh && first->material == second->material &&
               vec3_distance(s->x, t->x) + vec3_distance(s->y, t->y) + vec3_distance(s->z, t->z) +
                       vec3_distance(s->origin, t->origin) ==
                   0;
    }
    return same;
}

/* Fills `sorted` with the nodes by part. Returns the number of parts. */
static size_t find_parts(const Exporter *exporter, const bool *is_own, bool *is_taken,
                         GltfNode *sorted, Part *parts)
{
    const Scene *scene = exporter->scene;
    const Instance *instances = scene->instances;
    size_t part_count = 0;
    for (size_t first = 0; first < scene->instance_count; first++) {
        if (is_taken[first])
            continue;
        Part *part = &parts[part_count++];
        *part = (Part){.nodes = sorted, .moves = instance_moves(scene, &instances[first])};
        for (size_t i = first; i < scene->instance_count; i++)
            if (share_a_part(scene, &instances[first], &instances[i])) {
                sorted[part->count++] = node_of(exporter, is_own, i);
                is_taken[i] = true;
            }
        sorted += part->count;
        while (&parts[part->model] != part && !same_model(&parts[part->model], part))
            part->model++;
    }
    return part_count;
}

static void write_file_name(JsonWriter *json, const char *key, const char *format, size_t number)
{
    char name[MAX_FILE_NAME];
    snprintf(name, sizeof name, format, number);
    json_write_text(json, key, name);
}

static void write_placement(const Exporter *exporter, JsonWriter *json, const GltfNode *node)
{
    const size_t index = (size_t)node->lightmap;
    const Lightmap *atlas = export_atlas(exporter, index);
    write_file_name(json, "color", EXPORT_COLOR_FILE, index);
    for (int i = 0; i < MOST_MASKS; i++) {
        char name[MAX_FILE_NAME];
        snprintf(name, sizeof name, EXPORT_MASK_FILE, MASK_NAMES[i], index);
        if (atlas->masks[i])
            json_write_text(json, MASK_NAMES[i], name);
    }
    if (atlas->direction)
        write_file_name(json, "direction", EXPORT_DIRECTION_FILE, index);
    json_write_text(json, "encoding", LIGHTMAP_ENCODING_NAMES[atlas->encoding]);
    const Vec4 v = node->scale_offset; /* a scene file measures from the bottom, as Unity does */
    json_write_floats(json, "scale_offset", (float[]){v.x, v.y, v.z, 1 - v.y - v.w}, 4);
}

static void write_lightmaps(const Exporter *exporter, JsonWriter *json, const Part *part)
{
    size_t lightmapped = 0;
    for (size_t i = 0; i < part->count; i++)
        lightmapped += part->nodes[i].lightmap >= 0;
    if (lightmapped < part->count) /* or the rest would get lightmaps of their own */
        json_write_bool(json, "probe_lit", true);
    if (lightmapped == 0)
        return;
    json_begin_object(json, "lightmap");
    json_begin_object(json, "nodes");
    for (size_t i = 0; i < part->count; i++) {
        if (part->nodes[i].lightmap < 0)
            continue;
        char key[24];
        snprintf(key, sizeof key, "%zu", i);
        json_begin_object(json, key);
        write_placement(exporter, json, &part->nodes[i]);
        json_end_object(json);
    }
    json_end_object(json);
    json_end_object(json);
}

static void write_object(const Exporter *exporter, JsonWriter *json, const Part *part,
                         const char *model_format)
{
    const Instance *instance = part->nodes->instance;
    const ObjectRecord record = object_record(exporter->scene, instance);
    json_begin_object(json, NULL);
    write_file_name(json, "mesh", model_format, part->model);
    json_write_bool(json, "static", instance->is_static);
    json_write_bool(json, "cast_shadows", instance->cast_shadows);
    json_write_bool(json, "receive_shadows", instance->receive_shadows);
    FOR_FIELDS (field, &OBJECT_SECTION)
        if (!field->is_version_1 && !field_is_default(field, &record))
            scene_write_field(json, exporter->scene, field, &record);
    if (part->moves) {
        const Object *object = &exporter->scene->objects[instance->object];
        if (part->count == 1)
            json_write_text(json, "name", instance->name);
        json_write_position(json, "position", exporter->scene->origin, object->position);
        json_write_vec3(json, "rotation", object->rotation);
        json_write_vec3(json, "scale", object->scale);
        scene_write_field(json, exporter->scene, section_field(&OBJECT_SECTION, "keys"), &record);
    }
    if (has_realtime_charts(exporter->scene, instance)) {
        json_write_float(json, "lightmap_scale", instance->lightmap_scale);
        json_write_bool(json, "merge_realtime_charts", instance->merges_realtime_charts);
    }
    if (instance->is_static)
        write_lightmaps(exporter, json, part);
    json_end_object(json);
}

static bool write_whole_model(Exporter *exporter, const GltfNode *nodes, Error *err)
{
    const GltfContent content = {
        exporter->scene,   nodes, exporter->scene->instance_count, false, STAGED_ASSETS "/",
        exporter->observer};
    const char *path = staged_folder_add(&exporter->folder, err, EXPORT_MODEL_FILE);
    const char *buffer = path ? staged_folder_add(&exporter->folder, err, "scene.bin") : NULL;
    return buffer && gltf_write(path, buffer, &content, err);
}

#define PART_STEM STAGED_ASSETS "/part-%zu"

static bool write_part_model(Exporter *exporter, const Part *part, Error *err)
{
    const GltfContent content = {exporter->scene, part->nodes, part->count, part->moves, "", NULL};
    const char *path = staged_folder_add(&exporter->folder, err, PART_STEM ".gltf", part->model);
    const char *buffer =
        path ? staged_folder_add(&exporter->folder, err, PART_STEM ".bin", part->model) : NULL;
    return buffer && gltf_write(path, buffer, &content, err);
}

bool export_objects(Exporter *exporter, JsonWriter *json, Error *err)
{
    GltfNode *nodes = NULL;
    Part *parts = NULL;
    bool *is_taken = NULL, *is_own = NULL;
    const Unwrap *unwrap = &exporter->bake->unwrap;
    const size_t count = exporter->scene->instance_count;
    bool ok = ALLOCATE(nodes, count, err) && ALLOCATE(parts, count, err) &&
              ALLOCATE(is_taken, count, err) && ALLOCATE(is_own, unwrap->layout_count, err);
    for (size_t i = 0; ok && i < unwrap->layout_count; i++)
        is_own[i] = is_meshs_own(exporter->scene, &unwrap->layouts[i]);
    const size_t part_count = ok ? find_parts(exporter, is_own, is_taken, nodes, parts) : 0;
    const bool whole_will_do = part_count == 1 && !parts->moves;
    ok = ok && write_whole_model(exporter, nodes, err);
    json_begin_array(json, "objects");
    for (size_t i = 0; ok && i < part_count; i++) {
        write_object(exporter, json, &parts[i],
                     whole_will_do ? EXPORT_MODEL_FILE : PART_STEM ".gltf");
        ok = whole_will_do || parts[i].model != i || write_part_model(exporter, &parts[i], err);
    }
    json_end_array(json);
    free(nodes);
    free(parts);
    free(is_taken);
    free(is_own);
    return ok;
}

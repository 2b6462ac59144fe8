#include "base/text.h"
#include "formats/coordinates.h"
#include "formats/gltf/codes.h"
#include "formats/gltf_write/parts.h"

/* Nodes share a glTF mesh if they have the same mesh, lightmap UVs and material. */
static bool write_meshes(GltfWriter *writer, uint32_t *mesh_of_node, Error *err)
{
    const GltfContent *content = writer->content;
    const GltfNode *nodes = content->nodes;
    /* Linked lists, one for each scene mesh, of the nodes that have added a glTF mesh. `latest` has
     * the heads and `previous` the links, each a node's index plus one, or 0 for none. */
    uint32_t *latest = NULL, *previous = NULL, count = 0;
    bool ok = ALLOCATE(latest, content->scene->mesh_count, err) &&
              ALLOCATE(previous, content->node_count, err);
    json_begin_array(&writer->json, "meshes");
    for (uint32_t i = 0; ok && i < content->node_count; i++) {
        const Instance *instance = nodes[i].instance;
        uint32_t like = latest[instance->mesh];
        while (like && (nodes[like - 1].lightmap_uvs != nodes[i].lightmap_uvs ||
                        nodes[like - 1].instance->material != instance->material))
            like = previous[like - 1];
        mesh_of_node[i] = like ? mesh_of_node[like - 1] : count++;
        if (!like) {
            previous[i] = latest[instance->mesh];
            latest[instance->mesh] = i + 1;
            ok = gltf_write_mesh(writer, &nodes[i], err);
        }
    }
    json_end_array(&writer->json);
    free(latest);
    free(previous);
    return ok;
}

static void write_matrix(JsonWriter *json, const Transform *t, Vec3 origin)
{
    const float matrix[16] = {t->x.x, t->x.y, t->x.z, 0, t->y.x,      t->y.y,      t->y.z,      0,
                              t->z.x, t->z.y, t->z.z, 0, t->origin.x, t->origin.y, t->origin.z, 1};
    const float origins[16] = {[12] = origin.x, origin.y, origin.z};
    json_begin_array(json, "matrix");
    for (int i = 0; i < 16; i++)
        json_write_coordinate(json, NULL, origins[i], matrix[i]);
    json_end_array(json);
}

/* glTF forbids shear in a node's matrix, so a sheared instance is written as two nodes: its
 * object's transform, and its own within that. */
static bool needs_parent(const GltfContent *content, size_t node)
{
    const Transform *t = &content->nodes[node].instance->transform;
    const Vec3 x = vec3_normalize(t->x), y = vec3_normalize(t->y), z = vec3_normalize(t->z);
    return !content->in_object &&
           fabsf(vec3_dot(x, y)) + fabsf(vec3_dot(y, z)) + fabsf(vec3_dot(z, x)) > 1e-5f;
}

static bool write_node(GltfWriter *writer, size_t index, uint32_t mesh, Error *err)
{
    JsonWriter *json = &writer->json;
    const GltfNode *node = &writer->content->nodes[index];
    const Instance *instance = node->instance;
    /* A scene file would read a name of digits alone as a node index. */
    char *name =
        memory_format(err, "%s%s", text_is_digits(instance->name) ? "node_" : "", instance->name);
    if (!name)
        return false;
    json_begin_object(json, NULL);
    json_write_text(json, "name", name);
    json_write_integer(json, "mesh", mesh);
    const bool is_local = writer->content->in_object || needs_parent(writer->content, index);
    write_matrix(json, is_local ? &instance->in_object : &instance->transform,
                 is_local ? (Vec3){0} : writer->content->scene->origin);
    json_begin_object(json, "extras");
    json_write_bool(json, "static", instance->is_static);
    if (node->lightmap >= 0) {
        const Vec4 v = node->scale_offset;
        json_write_integer(json, "lightmap", node->lightmap);
        json_write_floats(json, "lightmap_scale", (float[]){v.x, v.y}, 2);
        json_write_floats(json, "lightmap_offset", (float[]){v.z, v.w}, 2);
    }
    json_end_object(json);
    json_end_object(json);
    free(name);
    return true;
}

static void write_parent(GltfWriter *writer, size_t child)
{
    const GltfContent *content = writer->content;
    const Object *object = &content->scene->objects[content->nodes[child].instance->object];
    const Transform place = transform_from_euler(object->position, object->rotation, object->scale);
    json_begin_object(&writer->json, NULL);
    write_matrix(&writer->json, &place, content->scene->origin);
    json_begin_array(&writer->json, "children");
    json_write_integer(&writer->json, NULL, child);
    json_end_array(&writer->json);
    json_end_object(&writer->json);
}

static bool write_nodes(GltfWriter *writer, const uint32_t *mesh_of_node, Error *err)
{
    JsonWriter *json = &writer->json;
    const size_t count = writer->content->node_count;
    json_begin_array(json, "nodes");
    for (size_t i = 0; i < count; i++)
        if (!write_node(writer, i, mesh_of_node[i], err))
            return false;
    for (size_t i = 0; i < count; i++)
        if (needs_parent(writer->content, i))
            write_parent(writer, i);
    json_end_array(json);
    json_write_integer(json, "scene", 0);
    json_begin_array(json, "scenes");
    json_begin_object(json, NULL);
    json_begin_array(json, "nodes");
    for (size_t i = 0, parent = count; i < count; i++)
        json_write_integer(json, NULL, needs_parent(writer->content, i) ? parent++ : i);
    json_end_array(json);
    json_end_object(json);
    json_end_array(json);
    return true;
}

/* Accessor i uses buffer view i. */
static void write_accessors(GltfWriter *writer)
{
    static const char *const TYPES[] = {"SCALAR", "VEC2", "VEC3", "VEC4"};
    JsonWriter *json = &writer->json;
    json_begin_array(json, "accessors");
    for (size_t i = 0; i < writer->accessor_count; i++) {
        const WrittenAccessor *accessor = &writer->accessors[i];
        json_begin_object(json, NULL);
        json_write_integer(json, "bufferView", i);
        json_write_integer(json, "componentType",
                           accessor->is_index ? GLTF_UNSIGNED_INT : GLTF_FLOAT);
        json_write_integer(json, "count", accessor->count);
        json_write_text(json, "type", TYPES[accessor->width - 1]);
        if (!bounds_is_empty(accessor->bounds)) {
            json_write_vec3(json, "min", accessor->bounds.min);
            json_write_vec3(json, "max", accessor->bounds.max);
        }
        json_end_object(json);
    }
    json_end_array(json);
}

static void write_buffer(GltfWriter *writer, const char *uri)
{
    JsonWriter *json = &writer->json;
    json_begin_array(json, "bufferViews");
    for (size_t i = 0; i < writer->accessor_count; i++) {
        const WrittenAccessor *accessor = &writer->accessors[i];
        json_begin_object(json, NULL);
        json_write_integer(json, "buffer", 0);
        json_write_integer(json, "byteOffset", accessor->offset);
        json_write_integer(json, "byteLength", 4 * accessor->width * accessor->count);
        json_write_integer(json, "target",
                           accessor->is_index ? GLTF_ELEMENT_ARRAY_BUFFER : GLTF_ARRAY_BUFFER);
        json_end_object(json);
    }
    json_end_array(json);
    json_begin_array(json, "buffers");
    json_begin_object(json, NULL);
    json_write_text(json, "uri", uri);
    json_write_integer(json, "byteLength", writer->buffer_size);
    json_end_object(json);
    json_end_array(json);
}

static bool write_content(GltfWriter *writer, const char *buffer_path, Error *err)
{
    const GltfContent *content = writer->content;
    uint32_t *mesh_of_node = NULL;
    const bool ok = ALLOCATE(mesh_of_node, content->node_count, err) &&
                    ALLOCATE(writer->material_numbers,
                             content->scene->material_count * UV1_TARGET_COUNT, err) &&
                    write_meshes(writer, mesh_of_node, err) &&
                    write_nodes(writer, mesh_of_node, err) && gltf_write_materials(writer, err);
    write_accessors(writer);
    write_buffer(writer, path_file_name(buffer_path));
    free(mesh_of_node);
    return ok;
}

bool gltf_write(const char *path, const char *buffer_path, const GltfContent *content, Error *err)
{
    GltfWriter writer = {.content = content};
    json_begin_object(&writer.json, NULL);
    json_begin_object(&writer.json, "asset");
    json_write_text(&writer.json, "version", "2.0");
    json_write_text(&writer.json, "generator", "mixlight");
    json_end_object(&writer.json);
    /* glTF forbids empty arrays. */
    bool ok = content->node_count == 0 || write_content(&writer, buffer_path, err);
    json_end_object(&writer.json);
    ok = ok && file_write(buffer_path, &(Span){writer.buffer, writer.buffer_size}, 1, err) &&
         json_writer_save(&writer.json, path, err);
    json_writer_discard(&writer.json);
    free(writer.buffer);
    free(writer.accessors);
    free(writer.materials);
    free(writer.material_numbers);
    return ok;
}

#include "formats/gltf_write/parts.h"

#include <string.h>

/* Consecutive triangles with one material. Vertices are duplicated where lightmap UVs differ. */
typedef struct {
    const Mesh *mesh;
    const Vec2 *lightmap_uvs;
    size_t vertex_count, index_count;
    uint32_t *indices;
    uint32_t *corners;  /* per vertex: one of the mesh's corners that use it */
    uint32_t *previous; /* per vertex: another copy of the same mesh vertex, plus one */
    uint32_t *latest;   /* per mesh vertex: its last copy, plus one */
} Primitive;

static bool same_uv(Vec2 a, Vec2 b) { return a.x == b.x && a.y == b.y; }

static void gather_vertices(Primitive *primitive, size_t first_triangle, size_t end_triangle)
{
    for (size_t v = 0; v < primitive->vertex_count; v++)
        primitive->latest[primitive->mesh->indices[primitive->corners[v]]] = 0;
    primitive->vertex_count = primitive->index_count = 0;
    const Vec2 *uvs = primitive->lightmap_uvs;
    for (size_t c = 3 * first_triangle; c < 3 * end_triangle; c++) {
        uint32_t *latest = &primitive->latest[primitive->mesh->indices[c]], copy = *latest;
        while (copy && uvs && !same_uv(uvs[c], uvs[primitive->corners[copy - 1]]))
            copy = primitive->previous[copy - 1];
        if (!copy) {
            primitive->corners[primitive->vertex_count] = c;
            primitive->previous[primitive->vertex_count] = *latest;
            copy = *latest = ++primitive->vertex_count;
        }
        primitive->indices[primitive->index_count++] = copy - 1;
    }
}

/* Writes the accessor's number under `key`, and returns the room for its values. */
static void *add_accessor(GltfWriter *writer, const char *key, WrittenAccessor accessor, Error *err)
{
    const size_t size = 4 * accessor.width * accessor.count;
    if (!RESERVE(writer->buffer, writer->buffer_capacity, writer->buffer_size + size, err) ||
        !RESERVE(writer->accessors, writer->accessor_capacity, writer->accessor_count + 1, err))
        return NULL;
    accessor.offset = writer->buffer_size;
    writer->buffer_size += size;
    json_write_integer(&writer->json, key, writer->accessor_count);
    writer->accessors[writer->accessor_count++] = accessor;
    return writer->buffer + accessor.offset;
}

/* Does nothing if `values` is NULL. */
static bool add_attribute(GltfWriter *writer, const Primitive *primitive, const char *name,
                          const void *values, size_t width, Error *err)
{
    if (!values)
        return true;
    const Mesh *mesh = primitive->mesh;
    WrittenAccessor accessor = {.count = primitive->vertex_count, width, .bounds = bounds_empty()};
    for (size_t v = 0; values == mesh->positions && v < primitive->vertex_count; v++)
        accessor.bounds =
            bounds_add(accessor.bounds, mesh->positions[mesh->indices[primitive->corners[v]]]);
    float *out = add_accessor(writer, name, accessor, err);
    for (size_t v = 0; out && v < primitive->vertex_count; v++) {
        const size_t corner = primitive->corners[v];
        const size_t source = values == primitive->lightmap_uvs ? corner : mesh->indices[corner];
        memcpy(out + v * width, (const float *)values + source * width, width * sizeof *out);
    }
    return out != NULL;
}

static Uv1Target choose_uv1_target(const Primitive *primitive, const Material *material)
{
    bool uses[2] = {0}, displaced = false;
    for (int kind = 0; kind < MAP_COUNT; kind++)
        uses[material->maps[kind].uv_set] |= material->maps[kind].image >= 0;
    const Vec2 *own = primitive->mesh->uvs[1];
    for (size_t v = 0; uses[1] && primitive->lightmap_uvs && v < primitive->vertex_count; v++)
        displaced |= !own || !same_uv(primitive->lightmap_uvs[primitive->corners[v]],
                                      own[primitive->mesh->indices[primitive->corners[v]]]);
    return !displaced ? UV1_IN_PLACE : uses[0] ? UV1_AS_SET_2 : UV1_AS_SET_0;
}

static bool add_uv_sets(GltfWriter *writer, const Primitive *primitive, Uv1Target uv1_target,
                        Error *err)
{
    Vec2 *const *own = primitive->mesh->uvs;
    const Vec2 *sets[UV_SET_COUNT] = {own[uv1_target == UV1_AS_SET_0 ? 1 : 0],
                                      primitive->lightmap_uvs ? primitive->lightmap_uvs : own[1],
                                      own[uv1_target == UV1_AS_SET_2 ? 1 : 2]};
    /* glTF allows no gap in the numbers. */
    for (int set = UV_SET_COUNT - 2; set >= 0; set--)
        sets[set] = sets[set] ? sets[set] : sets[set + 1];
    return add_attribute(writer, primitive, "TEXCOORD_0", sets[0], 2, err) &&
           add_attribute(writer, primitive, "TEXCOORD_1", sets[1], 2, err) &&
           add_attribute(writer, primitive, "TEXCOORD_2", sets[2], 2, err);
}

static bool use_material(GltfWriter *writer, WrittenMaterial material, Error *err)
{
    uint32_t *number =
        &writer->material_numbers[material.material * UV1_TARGET_COUNT + material.uv1_target];
    if (!*number) {
        if (!RESERVE(writer->materials, writer->material_capacity, writer->material_count + 1, err))
            return false;
        writer->materials[writer->material_count] = material;
        *number = ++writer->material_count;
    }
    json_write_integer(&writer->json, "material", *number - 1);
    return true;
}

static bool write_primitive(GltfWriter *writer, const Primitive *primitive, uint32_t material,
                            Error *err)
{
    const Mesh *mesh = primitive->mesh;
    const Uv1Target uv1_target =
        choose_uv1_target(primitive, &writer->content->scene->materials[material]);
    json_begin_object(&writer->json, NULL);
    json_begin_object(&writer->json, "attributes");
    if (!add_attribute(writer, primitive, "POSITION", mesh->positions, 3, err) ||
        !add_attribute(writer, primitive, "NORMAL", mesh->normals, 3, err) ||
        !add_attribute(writer, primitive, "TANGENT", mesh->tangents, 4, err) ||
        !add_attribute(writer, primitive, "COLOR_0", mesh->colors, 4, err) ||
        !add_uv_sets(writer, primitive, uv1_target, err))
        return false;
    json_end_object(&writer->json);
    const WrittenAccessor accessor = {.count = primitive->index_count, 1, true, bounds_empty()};
    uint32_t *indices = add_accessor(writer, "indices", accessor, err);
    if (!indices || !use_material(writer, (WrittenMaterial){material, uv1_target}, err))
        return false;
    memcpy(indices, primitive->indices, primitive->index_count * sizeof *indices);
    json_end_object(&writer->json);
    return true;
}

bool gltf_write_mesh(GltfWriter *writer, const GltfNode *node, Error *err)
{
    const Scene *scene = writer->content->scene;
    const Mesh *mesh = &scene->meshes[node->instance->mesh];
    const size_t count = mesh->triangle_count;
    Primitive primitive = {mesh, .lightmap_uvs = node->lightmap_uvs};
    bool ok = ALLOCATE(primitive.indices, 3 * count, err) &&
              ALLOCATE(primitive.corners, 3 * count, err) &&
              ALLOCATE(primitive.previous, 3 * count, err) &&
              ALLOCATE(primitive.latest, mesh->vertex_count, err);
    json_begin_object(&writer->json, NULL);
    json_write_text(&writer->json, "name", mesh->name);
    json_begin_array(&writer->json, "primitives");
    for (size_t first = 0, end = 0; ok && first < count; first = end) {
        const uint32_t material = instance_material(scene, node->instance, first);
        while (end < count && instance_material(scene, node->instance, end) == material)
            end++;
        gather_vertices(&primitive, first, end);
        ok = write_primitive(writer, &primitive, material, err);
    }
    json_end_array(&writer->json);
    json_end_object(&writer->json);
    free(primitive.indices);
    free(primitive.corners);
    free(primitive.previous);
    free(primitive.latest);
    return ok;
}

/* Merges a glTF mesh's primitives into one mesh. */
#include "formats/gltf/material.h"
#include "formats/gltf/primitive.h"
#include "formats/mesh_import.h"

#include <string.h>

static const char *const UV_NAMES[UV_SET_COUNT] = {"TEXCOORD_0", "TEXCOORD_1", "TEXCOORD_2"};

static const Json *attribute(const GltfPrimitive *primitive, const char *name)
{
    return json_get(json_get(primitive->json, "attributes"), name);
}

static bool any_has(GltfPrimitives primitives, const char *name)
{
    for (size_t i = 0; i < primitives.count; i++)
        if (primitives.items[i].triangle_count > 0 && attribute(&primitives.items[i], name))
            return true;
    return false;
}

/* A mesh has tangents throughout or not at all, so the file's are used only if every primitive with
 * a normal map has them. */
static bool tangents_suffice(const Scene *scene, GltfPrimitives primitives)
{
    for (size_t i = 0; i < primitives.count; i++) {
        const GltfPrimitive *primitive = &primitives.items[i];
        if (primitive->triangle_count > 0 &&
            scene->materials[primitive->material].maps[MAP_NORMAL].image >= 0 &&
            !(primitive->normals && attribute(primitive, "TANGENT")))
            return false;
    }
    return any_has(primitives, "TANGENT");
}

static bool allocate_mesh(const Scene *scene, GltfPrimitives primitives, Mesh *mesh, Error *err)
{
    const size_t count = mesh->vertex_count;
    bool ok = ALLOCATE(mesh->positions, count, err) && ALLOCATE(mesh->normals, count, err) &&
              ALLOCATE(mesh->indices, 3 * mesh->triangle_count, err) &&
              ALLOCATE(mesh->materials, mesh->triangle_count, err) &&
              (!any_has(primitives, "COLOR_0") || ALLOCATE(mesh->colors, count, err)) &&
              (!tangents_suffice(scene, primitives) || ALLOCATE(mesh->tangents, count, err));
    for (int set = 0; ok && set < UV_SET_COUNT; set++)
        ok = !any_has(primitives, UV_NAMES[set]) || ALLOCATE(mesh->uvs[set], count, err);
    return ok;
}

/* Fills the primitive's part of `array`, unless that is NULL. Its items have `width` floats. */
static bool copy_attribute(Gltf *gltf, const GltfPrimitive *primitive, const char *name,
                           uint32_t width, void *array, Error *err)
{
    const bool is_color = strcmp(name, "COLOR_0") == 0;
    const Accessor *accessor;
    if (!array)
        return true;
    if (!gltf_attribute(gltf, attribute(primitive, name), is_color ? 3 : width, width,
                        primitive->positions->count, &accessor, err))
        return false;
    const size_t size = width * sizeof(float);
    char *out = (char *)array + primitive->first_vertex * size;
    for (size_t i = 0; (accessor || is_color) && i < primitive->vertex_count; i++) {
        float values[4] = {1, 1, 1, 1};
        accessor_floats(accessor, primitive->sources[i], values);
        memcpy(out + i * size, values, size);
    }
    return true;
}

static bool copy_vertices(Gltf *gltf, const GltfPrimitive *primitive, Mesh *mesh, Error *err)
{
    bool ok = copy_attribute(gltf, primitive, "POSITION", 3, mesh->positions, err) &&
              copy_attribute(gltf, primitive, "NORMAL", 3, mesh->normals, err) &&
              copy_attribute(gltf, primitive, "TANGENT", 4, mesh->tangents, err) &&
              copy_attribute(gltf, primitive, "COLOR_0", 4, mesh->colors, err);
    for (int set = 0; ok && set < UV_SET_COUNT; set++)
        ok = copy_attribute(gltf, primitive, UV_NAMES[set], 2, mesh->uvs[set], err);
    return ok;
}

static void copy_triangles(GltfPrimitives primitives, bool reversed, Mesh *mesh)
{
    size_t corner = 0;
    for (size_t i = 0; i < primitives.count; i++) {
        const GltfPrimitive *primitive = &primitives.items[i];
        for (size_t k = 0; k < 3 * primitive->triangle_count; k++, corner++) {
            const size_t taken = reversed ? k - k % 3 + (3 - k % 3) % 3 : k; /* 0, 2, 1 */
            mesh->indices[corner] = (uint32_t)primitive->first_vertex + primitive->corners[taken];
            mesh->materials[corner / 3] = primitive->material;
        }
    }
}

static bool merge(Gltf *gltf, const Json *json, GltfItem node, GltfPrimitives primitives,
                  Mesh *mesh, Error *err)
{
    for (size_t i = 0; i < primitives.count; i++) {
        GltfPrimitive *primitive = &primitives.items[i];
        if (!gltf_primitive_read(gltf, json_at(json_get(json, "primitives"), i), primitive, err))
            return false;
        primitive->first_vertex = mesh->vertex_count;
        mesh->vertex_count += primitive->vertex_count;
        mesh->triangle_count += primitive->triangle_count;
        if (!builder_has_room(gltf->builder, mesh->vertex_count, mesh->triangle_count, err))
            return json_context(json, err);
    }
    if (!allocate_mesh(gltf->builder->scene, primitives, mesh, err))
        return json_context(json, err);
    /* A skinned mesh is not placed by its node, but still takes its winding from it. */
    const bool reversed =
        json_get(node.json, "skin") && transform_mirrors(&gltf->node_transforms[node.index]);
    copy_triangles(primitives, reversed, mesh);
    bool ok = true;
    for (size_t i = 0; ok && i < primitives.count; i++)
        ok = primitives.items[i].triangle_count == 0 ||
             copy_vertices(gltf, &primitives.items[i], mesh, err);
    return ok;
}

static bool keep_deformer(Gltf *gltf, uint32_t mesh, Deformer *deformer, Error *err)
{
    Animation *animation = &gltf->animation;
    if (!RESERVE(animation->deformers, gltf->deformer_capacity, animation->deformer_count + 1, err))
        return false;
    deformer->mesh = mesh;
    animation->deformers[animation->deformer_count++] = *deformer;
    *deformer = (Deformer){0};
    return true;
}

static bool read_mesh(Gltf *gltf, GltfItem item, GltfItem node, uint32_t *index, Error *err)
{
    const Json *list = json_get(item.json, "primitives");
    GltfPrimitives primitives = {.count = json_count(list)};
    if (!json_expect(list, JSON_ARRAY, err) || !ALLOCATE(primitives.items, primitives.count, err))
        return false;
    Mesh mesh = {.name = gltf_name(item, "mesh", err)};
    Deformer deformer = {0};
    bool ok = mesh.name && merge(gltf, item.json, node, primitives, &mesh, err) &&
              gltf_deform(gltf, node, primitives, &mesh, &deformer, err);
    for (size_t i = 0; i < primitives.count; i++)
        gltf_primitive_free(&primitives.items[i]);
    free(primitives.items);
    ok = ok && (mesh_import(gltf->builder, gltf->path, &mesh, index, err) ||
                json_context(item.json, err));
    ok = ok &&
         (*index == NO_MESH || gltf_split_glass(gltf, &gltf->builder->scene->meshes[*index], err) ||
          json_context(item.json, err));
    if (ok && *index != NO_MESH && gltf_deformer_is_animated(gltf, node, &deformer))
        ok = keep_deformer(gltf, *index, &deformer, err);
    deformer_free(&deformer);
    mesh_free(&mesh);
    return ok;
}

bool gltf_mesh(Gltf *gltf, GltfItem node, uint32_t *index, Error *err)
{
    GltfItem item;
    *index = NO_MESH;
    if (!gltf_item(gltf, "meshes", json_get(node.json, "mesh"), &item, err))
        return false;
    if (!item.json)
        return true;
    /* A node with its own skin or morph weights cannot share its mesh. `weight_count` is set only
     * if a channel animates the weights. */
    if (json_get(node.json, "skin") || json_get(node.json, "weights") ||
        gltf->states[node.index].weight_count > 0)
        return read_mesh(gltf, item, node, index, err);
    GltfSlot *slot = &gltf->meshes[item.index];
    slot->is_read = slot->is_read || read_mesh(gltf, item, node, &slot->index, err);
    *index = slot->index;
    return slot->is_read;
}

/* The node hierarchy, with each node's transform and morph weights. */
#include "formats/gltf/document.h"

#include <string.h>

Transform gltf_transform(const float matrix[16])
{
    return (Transform){vec3_load(matrix), vec3_load(matrix + 4), vec3_load(matrix + 8),
                       vec3_load(matrix + 12)};
}

GltfItem gltf_node(const Gltf *gltf, size_t index)
{
    return (GltfItem){json_at(gltf->nodes, index), (uint32_t)index};
}

GltfItem gltf_child(const Gltf *gltf, GltfItem node, size_t index)
{
    const Json *child = json_at(json_get(node.json, "children"), index);
    return child ? gltf_node(gltf, (size_t)child->number) : (GltfItem){0};
}

static bool find_parents(Gltf *gltf, Error *err)
{
    for (size_t i = 0; i < json_count(gltf->nodes); i++) {
        const Json *node = json_at(gltf->nodes, i), *children = json_get(node, "children");
        if (!json_expect(node, JSON_OBJECT, err) || !json_expect(children, JSON_ARRAY, err))
            return false;
        for (size_t k = 0; k < json_count(children); k++) {
            GltfItem child;
            if (!gltf_item(gltf, "nodes", children->items[k], &child, err))
                return false;
            if (gltf->states[child.index].has_parent)
                return json_error(children->items[k], err,
                                  "nodes[%u] already has a parent; nodes must form a tree, without "
                                  "cycles",
                                  child.index);
            gltf->states[child.index].has_parent = true;
        }
    }
    return true;
}

static bool read_transform(const Json *json, Node *node, float values[NODE_VALUE_COUNT], Error *err)
{
    const double most = FLT_MAX;
    float matrix[16] = {0};
    memcpy(values, NODE_AT_REST, sizeof NODE_AT_REST);
    const bool ok =
        json_floats(json_get(json, "matrix"), 16, -most, most, matrix, err) &&
        json_floats(json_get(json, "translation"), 3, -most, most, values + NODE_TRANSLATION,
                    err) &&
        json_floats(json_get(json, "rotation"), 4, -most, most, values + NODE_ROTATION, err) &&
        json_floats(json_get(json, "scale"), 3, -most, most, values + NODE_SCALE, err);
    node->has_matrix = json_get(json, "matrix") != NULL;
    node->matrix = gltf_transform(matrix);
    return ok;
}

static bool list_node(Gltf *gltf, GltfItem item, int parent, int depth, Error *err)
{
    if (depth >= MAX_NODE_DEPTH)
        return json_error(item.json, err, "nodes are nested too deeply; the limit is %d",
                          MAX_NODE_DEPTH);
    Animation *animation = &gltf->animation;
    Node *node = &animation->nodes[animation->node_count++];
    *node = (Node){.index = item.index, .parent = parent};
    gltf->states[item.index].is_listed = true;
    bool ok = read_transform(item.json, node,
                             animation->values + (size_t)item.index * NODE_VALUE_COUNT, err);
    for (size_t i = 0; ok && gltf_child(gltf, item, i).json; i++)
        ok = list_node(gltf, gltf_child(gltf, item, i), (int)item.index, depth + 1, err);
    return ok;
}

bool gltf_read_nodes(Gltf *gltf, Error *err)
{
    Animation *animation = &gltf->animation;
    gltf->nodes = json_get(gltf->root, "nodes");
    const size_t count = json_count(gltf->nodes);
    animation->value_count = count * NODE_VALUE_COUNT;
    if (!json_expect(gltf->nodes, JSON_ARRAY, err) || !ALLOCATE(gltf->states, count, err) ||
        !ALLOCATE(animation->nodes, count, err) ||
        !RESERVE(animation->values, gltf->value_capacity, animation->value_count, err) ||
        !find_parents(gltf, err))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!gltf->states[i].has_parent && !list_node(gltf, gltf_node(gltf, i), NO_NODE, 0, err))
            return false;
    for (size_t i = 0; i < count; i++)
        if (!gltf->states[i].is_listed)
            return json_error(json_at(gltf->nodes, i), err, "the node's ancestors form a cycle");
    return true;
}

bool gltf_count_numbers(Gltf *gltf, const Json *place, size_t count, Error *err)
{
    gltf->animation_numbers += count;
    return gltf->animation_numbers <= MAX_ANIMATION_NUMBERS ||
           json_error(place, err,
                      "the model's keys, morph targets and skins hold too many numbers; the limit "
                      "is %zu",
                      MAX_ANIMATION_NUMBERS);
}

bool gltf_node_weights(Gltf *gltf, GltfItem node, Error *err)
{
    NodeState *state = &gltf->states[node.index];
    Animation *animation = &gltf->animation;
    GltfItem mesh;
    if (state->weight_count > 0)
        return true;
    if (!gltf_item(gltf, "meshes", json_get(node.json, "mesh"), &mesh, err))
        return false;
    const Json *primitives = json_get(mesh.json, "primitives");
    const Json *weights =
        json_get(json_get(node.json, "weights") ? node.json : mesh.json, "weights");
    size_t count = 0;
    for (size_t i = 0; i < json_count(primitives); i++)
        count = max_size(count, json_count(json_get(json_at(primitives, i), "targets")));
    const size_t first = animation->value_count;
    bool ok = json_expect(weights, JSON_ARRAY, err) &&
              gltf_count_numbers(gltf, node.json, count, err) &&
              RESERVE(animation->values, gltf->value_capacity, first + count, err);
    for (size_t i = 0; ok && i < count; i++)
        ok = json_float(json_at(weights, i), -FLT_MAX, FLT_MAX, &animation->values[first + i], err);
    animation->value_count += count;
    state->first_weight = first;
    state->weight_count = count;
    return ok;
}

Attachment gltf_attachment(const Gltf *gltf, int node, bool is_animated)
{
    if (!is_animated)
        return (Attachment){0};
    return (Attachment){true, (uint32_t)gltf->builder->scene->animation_count, node,
                        .in_node = transform_identity()};
}

bool gltf_attach_point(const Gltf *gltf, GltfItem node, Attachment *out, Error *err)
{
    const Vec3 position = gltf->node_transforms[node.index].origin;
    *out = gltf_attachment(gltf, (int)node.index, gltf->states[node.index].moves);
    return (vec3_is_finite(position) && vec3_largest(vec3_abs(position)) <= MAX_COORDINATE) ||
           json_error(node.json, err, "the node is too far from the origin; the limit is %g",
                      MAX_COORDINATE);
}

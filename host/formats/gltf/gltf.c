/* The node hierarchy. */
#include "formats/gltf/gltf.h"

#include "formats/gltf/primitive.h"
#include "formats/mesh_import.h"

typedef struct {
    bool has_parent, is_located, is_placed;
} NodeState;

typedef struct {
    Gltf *gltf;
    Model *model;
    const Json *nodes;
    NodeState *states;
} Hierarchy;

static Transform from_parts(const float translation[3], const float q[4], const float scale[3])
{
    return transform_from_quaternion(vec3_load(translation), (Vec4){q[0], q[1], q[2], q[3]},
                                     vec3_load(scale));
}

static bool read_local_transform(const Json *node, Transform *out, Error *err)
{
    const double most = FLT_MAX;
    float matrix[16] = {0}, translation[3] = {0}, rotation[4] = {0, 0, 0, 1}, scale[3] = {1, 1, 1};
    const bool ok = json_floats(json_get(node, "matrix"), 16, -most, most, matrix, err) &&
                    json_floats(json_get(node, "translation"), 3, -most, most, translation, err) &&
                    json_floats(json_get(node, "rotation"), 4, -most, most, rotation, err) &&
                    json_floats(json_get(node, "scale"), 3, -most, most, scale, err);
    *out = json_get(node, "matrix") ? gltf_transform(matrix)
                                    : from_parts(translation, rotation, scale);
    return ok;
}

static GltfItem node_at(const Hierarchy *tree, size_t index)
{
    return (GltfItem){json_at(tree->nodes, index), (uint32_t)index};
}

/* Once find_parents has checked the references. */
static GltfItem child_of(const Hierarchy *tree, GltfItem node, size_t index)
{
    return node_at(tree, (size_t)json_at(json_get(node.json, "children"), index)->number);
}

static size_t child_count(GltfItem node) { return json_count(json_get(node.json, "children")); }

static bool find_parents(Hierarchy *tree, Error *err)
{
    for (size_t i = 0; i < json_count(tree->nodes); i++) {
        const Json *node = json_at(tree->nodes, i), *children = json_get(node, "children");
        if (!json_expect(node, JSON_OBJECT, err) || !json_expect(children, JSON_ARRAY, err))
            return false;
        for (size_t k = 0; k < json_count(children); k++) {
            GltfItem child;
            if (!gltf_item(tree->gltf, "nodes", children->items[k], &child, err))
                return false;
            if (tree->states[child.index].has_parent)
                return json_error(children->items[k], err,
                                  "nodes[%u] already has a parent; nodes must form a tree, without "
                                  "cycles",
                                  child.index);
            tree->states[child.index].has_parent = true;
        }
    }
    return true;
}

static bool locate_node(Hierarchy *tree, GltfItem node, const Transform *parent, int depth,
                        Error *err)
{
    if (depth >= MAX_NODE_DEPTH)
        return json_error(node.json, err, "nodes are nested too deeply; the limit is %d",
                          MAX_NODE_DEPTH);
    Transform *transform = &tree->gltf->node_transforms[node.index];
    bool ok = read_local_transform(node.json, transform, err);
    *transform = transform_compose(parent, transform);
    tree->states[node.index].is_located = true;
    for (size_t i = 0; ok && i < child_count(node); i++)
        ok = locate_node(tree, child_of(tree, node, i), transform, depth + 1, err);
    return ok;
}

/* All of them, since a skin's joints may come after its mesh. */
static bool locate_nodes(Hierarchy *tree, Error *err)
{
    const Transform identity = transform_identity();
    for (size_t i = 0; i < json_count(tree->nodes); i++)
        if (!tree->states[i].has_parent && !locate_node(tree, node_at(tree, i), &identity, 0, err))
            return false;
    for (size_t i = 0; i < json_count(tree->nodes); i++)
        if (!tree->states[i].is_located)
            return json_error(json_at(tree->nodes, i), err, "the node's ancestors form a cycle");
    return true;
}

/* One, or as many as EXT_mesh_gpu_instancing asks for. */
static bool add_parts(Hierarchy *tree, GltfItem node, const char *name, uint32_t mesh, Error *err)
{
    static const char *const NAMES[] = {"TRANSLATION", "ROTATION", "SCALE"};
    Gltf *gltf = tree->gltf;
    const Json *attributes =
        json_get(gltf_extension(node.json, "EXT_mesh_gpu_instancing"), "attributes");
    const Accessor *parts[COUNT_OF(NAMES)];
    size_t count = SIZE_MAX;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        const uint32_t width = i == 1 ? 4 : 3;
        if (!gltf_accessor(gltf, json_get(attributes, NAMES[i]), width, width, &parts[i], err))
            return false;
        count = parts[i] ? min_size(count, parts[i]->count) : count;
    }
    count = count == SIZE_MAX ? 1 : count;
    if (count > MAX_INSTANCES)
        return json_error(node.json, err, "the node has %zu instances; the limit is %d", count,
                          MAX_INSTANCES);
    /* Skinned vertices are in the model's space already. */
    const Transform place =
        json_get(node.json, "skin") ? transform_identity() : gltf->node_transforms[node.index];
    for (size_t i = 0; i < count; i++) {
        float translation[3] = {0}, rotation[4] = {0, 0, 0, 1}, scale[3] = {1, 1, 1};
        accessor_floats(parts[0], i, translation);
        accessor_floats(parts[1], i, rotation);
        accessor_floats(parts[2], i, scale);
        const Transform local = from_parts(translation, rotation, scale);
        const Transform transform = transform_compose(&place, &local);
        if (!model_add_part(tree->model, name, node.index, mesh, &transform, err))
            return json_context(node.json, err);
    }
    return true;
}

static bool place_mesh(Hierarchy *tree, GltfItem node, Error *err)
{
    uint32_t mesh;
    if (!gltf_mesh(tree->gltf, node.json, &mesh, err))
        return false;
    if (mesh == NO_MESH)
        return true;
    char *name = gltf_name(node, "node", err);
    const bool ok = name && add_parts(tree, node, name, mesh, err);
    free(name);
    return ok;
}

static bool place_node(Hierarchy *tree, GltfItem node, Error *err)
{
    if (tree->states[node.index].is_placed)
        return true;
    tree->states[node.index].is_placed = true;
    bool ok = place_mesh(tree, node, err) &&
              (!tree->model->is_bare || (gltf_light(tree->gltf, node, err) &&
                                         gltf_camera(tree->gltf, node, tree->model, err)));
    for (size_t i = 0; ok && i < child_count(node); i++)
        ok = place_node(tree, child_of(tree, node, i), err);
    return ok;
}

/* The default scene, else the first, else every node. */
static bool place_scene(Hierarchy *tree, Error *err)
{
    const Json *root = tree->gltf->root;
    GltfItem scene, node;
    if (!gltf_item(tree->gltf, "scenes", json_get(root, "scene"), &scene, err))
        return false;
    if (!scene.json)
        scene.json = json_at(json_get(root, "scenes"), 0);
    const Json *roots = json_get(scene.json, "nodes");
    bool ok = json_expect(roots, JSON_ARRAY, err);
    for (size_t i = 0; ok && i < json_count(roots); i++)
        ok = gltf_item(tree->gltf, "nodes", roots->items[i], &node, err) &&
             place_node(tree, node, err);
    for (size_t i = 0; ok && !scene.json && i < json_count(tree->nodes); i++)
        ok = tree->states[i].has_parent || place_node(tree, node_at(tree, i), err);
    return ok;
}

bool gltf_read(SceneBuilder *builder, const char *path, Model *model, Error *err)
{
    Gltf gltf = {.builder = builder, .path = path};
    bool ok = gltf_open(&gltf, err);
    Hierarchy tree = {&gltf, model, json_get(gltf.root, "nodes"), NULL};
    ok = ok && json_expect(tree.nodes, JSON_ARRAY, err) &&
         ALLOCATE(tree.states, json_count(tree.nodes), err) && find_parents(&tree, err) &&
         locate_nodes(&tree, err) && place_scene(&tree, err);
    if (ok && gltf.skipped_primitives > 0)
        observer_warn(builder->options.observer,
                      "%s: %zu primitive(s) of points or lines have no surface and are left out",
                      path, gltf.skipped_primitives);
    free(tree.states);
    gltf_close(&gltf);
    return ok;
}

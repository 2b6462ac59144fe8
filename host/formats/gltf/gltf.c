/* Walks a glTF scene's nodes, and adds their meshes, lights and camera to the model. */
#include "formats/gltf/gltf.h"

#include "formats/gltf/document.h"
#include "formats/mesh_import.h"

#include <string.h>

/* One, or as many as EXT_mesh_gpu_instancing asks for. */
static bool add_parts(Gltf *gltf, GltfItem node, const char *name, uint32_t mesh, bool deforms,
                      Model *model, Error *err)
{
    static const char *const NAMES[] = {"TRANSLATION", "ROTATION", "SCALE"};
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
    const bool is_skinned = json_get(node.json, "skin") != NULL;
    const Transform place = is_skinned ? transform_identity() : gltf->node_transforms[node.index];
    Attachment attachment =
        gltf_attachment(gltf, is_skinned ? NO_NODE : (int)node.index,
                        deforms || (!is_skinned && gltf->states[node.index].moves));
    Transform in_mesh = transform_identity();
    if (!deforms && !is_skinned && !gltf_rebase_mesh(gltf, mesh, &in_mesh.origin, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        float values[NODE_VALUE_COUNT];
        memcpy(values, NODE_AT_REST, sizeof values);
        accessor_floats(parts[0], i, values + NODE_TRANSLATION);
        accessor_floats(parts[1], i, values + NODE_ROTATION);
        accessor_floats(parts[2], i, values + NODE_SCALE);
        attachment.in_node = node_transform(values);
        Transform transform = transform_compose(&place, &attachment.in_node);
        if (gltf->wide_places && !is_skinned) {
            const WideTransform in_node = wide_from_transform(&attachment.in_node);
            const WideTransform whole = wide_compose(&gltf->wide_places[node.index], &in_node);
            transform.origin = wide_point(&whole, in_mesh.origin, model->origin);
            attachment.in_node = transform_compose(&attachment.in_node, &in_mesh);
        }
        if (!model_add_part(model, name, node.index, mesh, &transform, err))
            return json_context(node.json, err);
        model->parts[model->part_count - 1].attachment = attachment;
    }
    return true;
}

static bool place_mesh(Gltf *gltf, GltfItem node, Model *model, Error *err)
{
    const size_t deformers_before = gltf->animation.deformer_count;
    uint32_t mesh;
    if (!gltf_mesh(gltf, node, &mesh, err))
        return false;
    if (mesh == NO_MESH)
        return true;
    const bool deforms = gltf->animation.deformer_count > deformers_before;
    char *name = gltf_name(node, "node", err);
    const bool ok = name && add_parts(gltf, node, name, mesh, deforms, model, err);
    free(name);
    return ok;
}

/* KHR_node_visibility hides a node with all below it. */
static bool place_node(Gltf *gltf, GltfItem node, bool is_parent_visible, Model *model, Error *err)
{
    if (gltf->states[node.index].is_placed)
        return true;
    gltf->states[node.index].is_placed = true;
    bool is_visible = true;
    bool ok = json_bool(json_get(gltf_extension(node.json, "KHR_node_visibility"), "visible"),
                        &is_visible, err);
    is_visible &= is_parent_visible;
    if (ok && is_visible)
        ok = place_mesh(gltf, node, model, err) && (!model->is_bare || gltf_light(gltf, node, err));
    /* A hidden camera still serves whoever asks for it. */
    if (ok && model->is_bare && (is_visible || gltf->builder->options.camera))
        ok = gltf_camera(gltf, node, model, err);
    for (size_t i = 0; ok && gltf_child(gltf, node, i).json; i++)
        ok = place_node(gltf, gltf_child(gltf, node, i), is_visible, model, err);
    return ok;
}

/* The default scene, else the first, else every node. */
static bool place_scene(Gltf *gltf, Model *model, Error *err)
{
    GltfItem scene, node;
    if (!gltf_item(gltf, "scenes", json_get(gltf->root, "scene"), &scene, err))
        return false;
    if (!scene.json)
        scene.json = json_at(json_get(gltf->root, "scenes"), 0);
    const Json *roots = json_get(scene.json, "nodes");
    bool ok = json_expect(roots, JSON_ARRAY, err);
    for (size_t i = 0; ok && i < json_count(roots); i++)
        ok = gltf_item(gltf, "nodes", roots->items[i], &node, err) &&
             place_node(gltf, node, true, model, err);
    for (size_t i = 0; ok && !scene.json && i < json_count(gltf->nodes); i++)
        ok = gltf->states[i].has_parent || place_node(gltf, gltf_node(gltf, i), true, model, err);
    return ok;
}

bool gltf_read(SceneBuilder *builder, const char *path, Model *model, Error *err)
{
    Gltf gltf = {.builder = builder, .path = path};
    const bool ok =
        gltf_open(&gltf, err) && gltf_read_nodes(&gltf, err) &&
        gltf_read_clips(&gltf, &model->playback, err) &&
        gltf_rebase_nodes(&gltf, model->origin, err) && place_scene(&gltf, model, err) &&
        (gltf.animation.channel_count == 0 || builder_add_animation(builder, &gltf.animation, err));
    if (ok && gltf.skipped_primitives > 0)
        observer_warn(builder->options.observer,
                      "%s: %zu primitive(s) of points or lines have no surface and are left out",
                      path, gltf.skipped_primitives);
    gltf_close(&gltf);
    return ok;
}

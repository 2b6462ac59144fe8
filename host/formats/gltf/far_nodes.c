/* Places the nodes of a model that is far from its own origin. See formats/rebase.h. */
#include "formats/gltf/document.h"

static WideTransform local_place(const Gltf *gltf, const Node *node)
{
    const Json *json = gltf_node(gltf, node->index).json;
    if (node->has_matrix) {
        WideTransform place = wide_from_transform(&node->matrix);
        for (size_t i = 0; i < 12; i++)
            place.columns[i / 3][i % 3] =
                json_at(json_get(json, "matrix"), i / 3 * 4 + i % 3)->number;
        return place;
    }
    const float *values = gltf->animation.values + (size_t)node->index * NODE_VALUE_COUNT;
    double position[3], rotation[4], scale[3];
    wide_numbers(json_get(json, "translation"), values + NODE_TRANSLATION, 3, position);
    wide_numbers(json_get(json, "rotation"), values + NODE_ROTATION, 4, rotation);
    wide_numbers(json_get(json, "scale"), values + NODE_SCALE, 3, scale);
    return wide_from_quaternion(position, rotation, scale);
}

/* A node that stands still becomes a root with a matrix, so frames add up no large numbers. */
bool gltf_rebase_nodes(Gltf *gltf, Vec3 origin, Error *err)
{
    Animation *animation = &gltf->animation;
    if (vec3_length(origin) == 0.0f)
        return true;
    if (!ALLOCATE(gltf->wide_places, animation->node_count, err))
        return false;
    for (Node *node = animation->nodes; node < animation->nodes + animation->node_count; node++) {
        const WideTransform local = local_place(gltf, node);
        WideTransform *place = &gltf->wide_places[node->index];
        *place = node->parent == NO_NODE ? local
                                         : wide_compose(&gltf->wide_places[node->parent], &local);
        if (!gltf->states[node->index].moves)
            *node = (Node){node->index, NO_NODE, true, .matrix = wide_narrow(place, origin)};
        else if (node->parent == NO_NODE)
            node->offset = vec3_scale(origin, -1.0f);
    }
    animation_locate(animation, animation->values, gltf->node_transforms);
    return true;
}

bool gltf_rebase_mesh(Gltf *gltf, uint32_t index, Vec3 *origin, Error *err)
{
    *origin = (Vec3){0};
    if (!gltf->wide_places)
        return true;
    if (!RESERVE(gltf->mesh_origins, gltf->mesh_origin_capacity, (size_t)index + 1, err))
        return false;
    Mesh *mesh = &gltf->builder->scene->meshes[index];
    const Vec3 shift =
        vec3_length(gltf->mesh_origins[index]) > 0.0f ? (Vec3){0} : rebase_origin(mesh->bounds);
    for (size_t i = 0; vec3_length(shift) > 0.0f && i < mesh->vertex_count; i++)
        mesh->positions[i] = vec3_sub(mesh->positions[i], shift);
    mesh->bounds = (Bounds){vec3_sub(mesh->bounds.min, shift), vec3_sub(mesh->bounds.max, shift)};
    *origin = gltf->mesh_origins[index] = vec3_add(gltf->mesh_origins[index], shift);
    return true;
}

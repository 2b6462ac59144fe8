/* Morph targets and skins, in the pose that the file gives without any animation. */
#include "formats/gltf/primitive.h"

#include <stdio.h>

Transform gltf_transform(const float matrix[16])
{
    return (Transform){vec3_load(matrix), vec3_load(matrix + 4), vec3_load(matrix + 8),
                       vec3_load(matrix + 12)};
}

static Vec3 tangent_direction(Vec4 tangent) { return (Vec3){tangent.x, tangent.y, tangent.z}; }
static void turn_tangent(Vec4 *tangent, Vec3 to)
{
    *tangent = (Vec4){to.x, to.y, to.z, tangent->w};
}

static Vec3 displaced(Vec3 value, const Accessor *offsets, size_t element, float weight)
{
    float offset[3] = {0};
    accessor_floats(offsets, element, offset);
    return vec3_add_scaled(value, vec3_load(offset), weight);
}

static bool apply_target(Gltf *gltf, const GltfPrimitive *primitive, const Json *target,
                         float weight, Mesh *mesh, Error *err)
{
    const size_t count = primitive->positions->count;
    const Accessor *positions, *normals, *tangents;
    if (!gltf_attribute(gltf, json_get(target, "POSITION"), 3, 3, count, &positions, err) ||
        !gltf_attribute(gltf, json_get(target, "NORMAL"), 3, 3, count, &normals, err) ||
        !gltf_attribute(gltf, json_get(target, "TANGENT"), 3, 3, count, &tangents, err))
        return false;
    for (size_t i = 0; i < primitive->vertex_count; i++) {
        const size_t vertex = primitive->first_vertex + i, source = primitive->sources[i];
        mesh->positions[vertex] = displaced(mesh->positions[vertex], positions, source, weight);
        if (primitive->normals)
            mesh->normals[vertex] = displaced(mesh->normals[vertex], normals, source, weight);
        if (mesh->tangents)
            turn_tangent(
                &mesh->tangents[vertex],
                displaced(tangent_direction(mesh->tangents[vertex]), tangents, source, weight));
    }
    return true;
}

bool gltf_apply_morphs(Gltf *gltf, const GltfPrimitive *primitive, const Json *weights, Mesh *mesh,
                       Error *err)
{
    const Json *targets = json_get(primitive->json, "targets");
    bool ok = json_expect(weights, JSON_ARRAY, err) && json_expect(targets, JSON_ARRAY, err);
    for (size_t i = 0; ok && i < json_count(targets); i++) {
        float weight = 0;
        ok =
            json_float(json_at(weights, i), -FLT_MAX, FLT_MAX, &weight, err) &&
            (weight == 0.0f || apply_target(gltf, primitive, targets->items[i], weight, mesh, err));
    }
    return ok;
}

typedef struct {
    Transform *joints; /* from the mesh's space to the model's */
    size_t joint_count;
    Transform *blended; /* per vertex */
} Skinning;

static bool read_joints(Gltf *gltf, const Json *skin, Skinning *skinning, Error *err)
{
    const Json *joints = json_get(skin, "joints");
    const Accessor *inverse_binds;
    skinning->joint_count = json_count(joints);
    if (!json_require(skin, "joints", err) || !json_expect(joints, JSON_ARRAY, err) ||
        !gltf_attribute(gltf, json_get(skin, "inverseBindMatrices"), 16, 16, skinning->joint_count,
                        &inverse_binds, err) ||
        !ALLOCATE(skinning->joints, skinning->joint_count, err))
        return false;
    for (size_t i = 0; i < skinning->joint_count; i++) {
        float matrix[16] = {[0] = 1, [5] = 1, [10] = 1};
        GltfItem node;
        if (!gltf_item(gltf, "nodes", json_at(joints, i), &node, err))
            return false;
        accessor_floats(inverse_binds, i, matrix);
        const Transform inverse_bind = gltf_transform(matrix);
        skinning->joints[i] = transform_compose(&gltf->node_transforms[node.index], &inverse_bind);
    }
    return true;
}

static void add_weighted(Transform *sum, const Transform *t, float weight)
{
    *sum = (Transform){vec3_add_scaled(sum->x, t->x, weight), vec3_add_scaled(sum->y, t->y, weight),
                       vec3_add_scaled(sum->z, t->z, weight),
                       vec3_add_scaled(sum->origin, t->origin, weight)};
}

static bool blend_joints(const GltfPrimitive *primitive, const Accessor *joints,
                         const Accessor *weights, Skinning *skinning, Error *err)
{
    for (size_t i = 0; i < primitive->vertex_count; i++) {
        float joint[4], weight[4];
        accessor_floats(joints, primitive->sources[i], joint);
        accessor_floats(weights, primitive->sources[i], weight);
        for (int k = 0; k < 4; k++) {
            if (weight[k] == 0.0f)
                continue;
            if (!(joint[k] >= 0.0f && joint[k] < (double)skinning->joint_count))
                return json_error(joints->json, err, "joint %.0f is past the skin's %zu joints",
                                  joint[k], skinning->joint_count);
            add_weighted(&skinning->blended[i], &skinning->joints[(size_t)joint[k]], weight[k]);
        }
    }
    return true;
}

static bool blend_all_sets(Gltf *gltf, const GltfPrimitive *primitive, Skinning *skinning,
                           Error *err)
{
    const Json *attributes = json_get(primitive->json, "attributes");
    const size_t count = primitive->positions->count;
    for (unsigned set = 0;; set++) {
        char joints_name[32], weights_name[32];
        snprintf(joints_name, sizeof joints_name, "JOINTS_%u", set);
        snprintf(weights_name, sizeof weights_name, "WEIGHTS_%u", set);
        const Accessor *joints, *weights;
        if (!gltf_attribute(gltf, json_get(attributes, joints_name), 4, 4, count, &joints, err) ||
            !gltf_attribute(gltf, json_get(attributes, weights_name), 4, 4, count, &weights, err))
            return false;
        if (!joints || !weights)
            return true;
        if (!blend_joints(primitive, joints, weights, skinning, err))
            return false;
    }
}

static void move_vertex(Mesh *mesh, size_t vertex, const Transform *transform)
{
    if (vec3_length(transform->x) + vec3_length(transform->y) + vec3_length(transform->z) == 0.0f)
        return; /* no joint holds it */
    const Transform for_normals = transform_for_normals(transform);
    mesh->positions[vertex] = transform_point(transform, mesh->positions[vertex]);
    mesh->normals[vertex] = transform_direction(&for_normals, mesh->normals[vertex]);
    if (mesh->tangents)
        turn_tangent(&mesh->tangents[vertex],
                     transform_direction(transform, tangent_direction(mesh->tangents[vertex])));
}

bool gltf_apply_skin(Gltf *gltf, const GltfPrimitive *primitive, const Json *skin, Mesh *mesh,
                     Error *err)
{
    if (!skin)
        return true;
    GltfItem item;
    Skinning skinning = {0};
    const bool ok = gltf_item(gltf, "skins", skin, &item, err) &&
                    read_joints(gltf, item.json, &skinning, err) &&
                    ALLOCATE(skinning.blended, primitive->vertex_count, err) &&
                    blend_all_sets(gltf, primitive, &skinning, err);
    for (size_t i = 0; ok && i < primitive->vertex_count; i++)
        move_vertex(mesh, primitive->first_vertex + i, &skinning.blended[i]);
    free(skinning.joints);
    free(skinning.blended);
    return ok;
}

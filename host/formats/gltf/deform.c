/* Reads morph targets and skins. */
#include "formats/gltf/primitive.h"

#include <stdio.h>

enum { MOST_JOINT_SETS = 16, JOINTS_PER_SET = 4 };

typedef struct {
    Gltf *gltf;
    GltfItem node;
    Deformer *deformer;
    size_t offset_capacity, target_capacity, influence_capacity;
} DeformReader;

static Vec3 vector_at(const Accessor *accessor, size_t element)
{
    float values[3] = {0};
    accessor_floats(accessor, element, values);
    return vec3_load(values);
}

static bool moves_nothing(const MorphOffset *offset)
{
    const Vec3 sum = vec3_add(vec3_abs(offset->position),
                              vec3_add(vec3_abs(offset->normal), vec3_abs(offset->tangent)));
    return sum.x + sum.y + sum.z == 0.0f;
}

/* Stores the morph target sparsely: a face's targets each move a few of many vertices. */
static bool read_target(DeformReader *reader, const GltfPrimitive *primitive, const Json *target,
                        size_t weight, Error *err)
{
    Gltf *gltf = reader->gltf;
    Deformer *d = reader->deformer;
    const size_t count = primitive->positions->count, before = d->offset_count;
    const Accessor *positions, *normals, *tangents;
    if (!gltf_attribute(gltf, json_get(target, "POSITION"), 3, 3, count, &positions, err) ||
        !gltf_attribute(gltf, json_get(target, "NORMAL"), 3, 3, count, &normals, err) ||
        !gltf_attribute(gltf, json_get(target, "TANGENT"), 3, 3, count, &tangents, err) ||
        !RESERVE(d->offsets, reader->offset_capacity, before + primitive->vertex_count, err) ||
        !RESERVE(d->targets, reader->target_capacity, d->target_count + 1, err))
        return false;
    for (size_t i = 0; i < primitive->vertex_count; i++) {
        const size_t source = primitive->sources[i];
        const MorphOffset offset = {
            (uint32_t)(primitive->first_vertex + i), vector_at(positions, source),
            vector_at(primitive->normals ? normals : NULL, source), vector_at(tangents, source)};
        if (!vec3_is_finite(offset.position))
            return json_error(target, err, "the offset of vertex %zu is not finite", source);
        if (!moves_nothing(&offset))
            d->offsets[d->offset_count++] = offset;
    }
    d->targets[d->target_count++] = (MorphTarget){weight, d->offset_count};
    const size_t kept = (d->offset_count - before) * (sizeof(MorphOffset) / sizeof(float));
    return gltf_count_numbers(gltf, target, max_size(kept, primitive->vertex_count), err);
}

static bool read_targets(DeformReader *reader, const GltfPrimitive *primitive, Error *err)
{
    const Json *targets = json_get(primitive->json, "targets");
    const NodeState *state = &reader->gltf->states[reader->node.index];
    const float *values = reader->gltf->animation.values;
    bool ok = json_expect(targets, JSON_ARRAY, err);
    for (size_t i = 0; ok && i < json_count(targets); i++)
        if (state->morphs || values[state->first_weight + i] != 0.0f)
            ok = read_target(reader, primitive, targets->items[i], state->first_weight + i, err);
    return ok;
}

/* The mesh's own node is added as a last joint, for primitives that have no joints. */
static bool read_joints(DeformReader *reader, const Json *skin, Error *err)
{
    Gltf *gltf = reader->gltf;
    Deformer *d = reader->deformer;
    const Json *joints = json_get(skin, "joints"), *binds = json_get(skin, "inverseBindMatrices");
    const size_t count = json_count(joints);
    const Accessor *inverse_binds;
    if (!json_require(skin, "joints", err) || !json_expect(joints, JSON_ARRAY, err) ||
        !gltf_attribute(gltf, binds, 16, 16, count, &inverse_binds, err) ||
        !gltf_count_numbers(gltf, skin, count * (sizeof(Joint) / sizeof(float)), err) ||
        !ALLOCATE(d->joints, count + 1, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        float matrix[16] = {[0] = 1, [5] = 1, [10] = 1};
        GltfItem node;
        if (!gltf_item(gltf, "nodes", json_at(joints, i), &node, err))
            return false;
        accessor_floats(inverse_binds, i, matrix);
        for (size_t k = 0; k < COUNT_OF(matrix); k++)
            if (!isfinite(matrix[k]))
                return json_error(binds, err, "matrix %zu is not finite", i);
        d->joints[i] = (Joint){node.index, gltf_transform(matrix)};
    }
    d->joints[count] = (Joint){reader->node.index, transform_identity()};
    d->joint_count = count + 1;
    return true;
}

typedef struct {
    const Accessor *joints[MOST_JOINT_SETS + 1], *weights[MOST_JOINT_SETS + 1];
    size_t count;
} JointSets;

static bool find_joint_sets(Gltf *gltf, const GltfPrimitive *primitive, JointSets *sets, Error *err)
{
    const Json *attributes = json_get(primitive->json, "attributes");
    const size_t count = primitive->positions->count;
    for (sets->count = 0; sets->count <= MOST_JOINT_SETS; sets->count++) {
        char joints_name[32], weights_name[32];
        snprintf(joints_name, sizeof joints_name, "JOINTS_%zu", sets->count);
        snprintf(weights_name, sizeof weights_name, "WEIGHTS_%zu", sets->count);
        const Json *joints = json_get(attributes, joints_name);
        const Json *weights = json_get(attributes, weights_name);
        if (!joints && !weights)
            return true;
        if (!json_require(attributes, joints ? weights_name : joints_name, err) ||
            !gltf_attribute(gltf, joints, 4, 4, count, &sets->joints[sets->count], err) ||
            !gltf_attribute(gltf, weights, 4, 4, count, &sets->weights[sets->count], err))
            return false;
    }
    return json_error(attributes, err, "too many sets of joints; the limit is %d", MOST_JOINT_SETS);
}

/* Normalises the weights: a sum below 1 would pull the vertex towards the origin. */
static bool add_influences(Deformer *d, const JointSets *sets, size_t source, Error *err)
{
    const size_t first = d->influence_count, joint_count = d->joint_count - 1;
    double sum = 0.0;
    for (size_t set = 0; set < sets->count; set++) {
        float joints[JOINTS_PER_SET], weights[JOINTS_PER_SET];
        accessor_floats(sets->joints[set], source, joints);
        accessor_floats(sets->weights[set], source, weights);
        for (int k = 0; k < JOINTS_PER_SET; k++) {
            if (!isfinite(weights[k]))
                return json_error(sets->weights[set]->json, err,
                                  "a weight of vertex %zu is not finite", source);
            if (weights[k] <= 0.0f)
                continue;
            if (!(joints[k] >= 0.0f && joints[k] < (double)joint_count))
                return json_error(sets->joints[set]->json, err,
                                  "joint %.0f is past the skin's %zu joints", joints[k],
                                  joint_count);
            d->influences[d->influence_count++] = (Influence){(uint32_t)joints[k], weights[k]};
            sum += weights[k];
        }
    }
    for (size_t i = first; i < d->influence_count; i++)
        d->influences[i].weight = (float)(d->influences[i].weight / sum);
    if (sets->count == 0)
        d->influences[d->influence_count++] = (Influence){(uint32_t)joint_count, 1.0f};
    return true;
}

static bool read_influences(DeformReader *reader, const GltfPrimitive *primitive, Error *err)
{
    Deformer *d = reader->deformer;
    JointSets sets;
    if (!find_joint_sets(reader->gltf, primitive, &sets, err))
        return false;
    const size_t most = primitive->vertex_count * max_size(JOINTS_PER_SET * sets.count, 1);
    bool ok = gltf_count_numbers(reader->gltf, primitive->json, 2 * most, err) &&
              RESERVE(d->influences, reader->influence_capacity, d->influence_count + most, err);
    for (size_t i = 0; ok && i < primitive->vertex_count; i++) {
        ok = add_influences(d, &sets, primitive->sources[i], err);
        d->influence_ends[primitive->first_vertex + i] = d->influence_count;
    }
    return ok;
}

static bool keep_vertices(const Mesh *mesh, Deformer *d, Error *err)
{
    const size_t count = mesh->vertex_count;
    d->positions = memory_copy(mesh->positions, count, sizeof(Vec3), err);
    d->normals = memory_copy(mesh->normals, count, sizeof(Vec3), err);
    d->tangents = mesh->tangents ? memory_copy(mesh->tangents, count, sizeof(Vec4), err) : NULL;
    return d->positions && d->normals && (!mesh->tangents || d->tangents);
}

bool gltf_deform(Gltf *gltf, GltfItem node, GltfPrimitives primitives, Mesh *mesh,
                 Deformer *deformer, Error *err)
{
    DeformReader reader = {.gltf = gltf, .node = node, .deformer = deformer};
    GltfItem skin;
    bool ok = gltf_node_weights(gltf, node, err) &&
              gltf_item(gltf, "skins", json_get(node.json, "skin"), &skin, err) &&
              (!skin.json || (read_joints(&reader, skin.json, err) &&
                              ALLOCATE(deformer->influence_ends, mesh->vertex_count, err)));
    for (size_t i = 0; ok && i < primitives.count; i++) {
        const GltfPrimitive *primitive = &primitives.items[i];
        ok = primitive->triangle_count == 0 ||
             (read_targets(&reader, primitive, err) &&
              (!deformer->influence_ends || read_influences(&reader, primitive, err)));
    }
    if (!ok || (deformer->offset_count == 0 && !deformer->influence_ends))
        return ok;
    return keep_vertices(mesh, deformer, err) &&
           deformer_apply(deformer, gltf->animation.values, gltf->node_transforms, mesh, err);
}

bool gltf_deformer_is_animated(const Gltf *gltf, GltfItem node, const Deformer *deformer)
{
    for (size_t i = 0; i < deformer->influence_count; i++)
        if (gltf->states[deformer->joints[deformer->influences[i].joint].node].moves)
            return true;
    return gltf->states[node.index].morphs && deformer->offset_count > 0;
}

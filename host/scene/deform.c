#include "scene/deform.h"

#include "base/memory.h"

#include <string.h>

static Vec3 tangent_direction(Vec4 tangent) { return (Vec3){tangent.x, tangent.y, tangent.z}; }
static Vec4 tangent_along(Vec3 to, float side) { return (Vec4){to.x, to.y, to.z, side}; }

static void add_offset(const MorphOffset *offset, float weight, Mesh *mesh)
{
    const size_t i = offset->vertex;
    mesh->positions[i] = vec3_add_scaled(mesh->positions[i], offset->position, weight);
    mesh->normals[i] = vec3_add_scaled(mesh->normals[i], offset->normal, weight);
    if (mesh->tangents)
        mesh->tangents[i] = tangent_along(
            vec3_add_scaled(tangent_direction(mesh->tangents[i]), offset->tangent, weight),
            mesh->tangents[i].w);
}

static void morph(const Deformer *deformer, const float *values, Mesh *mesh)
{
    for (size_t target = 0, first = 0; target < deformer->target_count;
         first = deformer->targets[target++].end) {
        const float weight = values[deformer->targets[target].weight];
        for (size_t i = first; weight != 0.0f && i < deformer->targets[target].end; i++)
            add_offset(&deformer->offsets[i], weight, mesh);
    }
}

static Transform blend(const Transform *joints, const Influence *influences, size_t count)
{
    Transform sum = {0};
    for (size_t i = 0; i < count; i++) {
        const Transform *t = &joints[influences[i].joint];
        const float weight = influences[i].weight;
        sum = (Transform){
            vec3_add_scaled(sum.x, t->x, weight), vec3_add_scaled(sum.y, t->y, weight),
            vec3_add_scaled(sum.z, t->z, weight), vec3_add_scaled(sum.origin, t->origin, weight)};
    }
    return sum;
}

/* Not transform_for_normals, whose care for extreme scales would triple the cost of a vertex. A
 * normal that is lost here is taken from the faces. */
static void move_vertex(Mesh *mesh, size_t i, const Transform *t)
{
    const Transform cofactors = {
        vec3_cross(t->y, t->z), vec3_cross(t->z, t->x), vec3_cross(t->x, t->y), {0, 0, 0}};
    const float side = vec3_dot(cofactors.x, t->x) < 0.0f ? -1.0f : 1.0f;
    mesh->positions[i] = transform_point(t, mesh->positions[i]);
    mesh->normals[i] = vec3_scale(transform_direction(&cofactors, mesh->normals[i]), side);
    if (mesh->tangents)
        mesh->tangents[i] =
            tangent_along(transform_direction(t, tangent_direction(mesh->tangents[i])),
                          mesh->tangents[i].w * side);
}

static bool skin(const Deformer *deformer, const Transform *places, Mesh *mesh, Error *err)
{
    Transform *joints;
    if (!ALLOCATE(joints, deformer->joint_count, err))
        return false;
    for (size_t i = 0; i < deformer->joint_count; i++)
        joints[i] =
            transform_compose(&places[deformer->joints[i].node], &deformer->joints[i].inverse_bind);
    for (size_t i = 0, first = 0; i < mesh->vertex_count; first = deformer->influence_ends[i++]) {
        const size_t count = deformer->influence_ends[i] - first;
        if (count == 0)
            continue;
        const Transform blended = blend(joints, deformer->influences + first, count);
        move_vertex(mesh, i, &blended);
    }
    free(joints);
    return true;
}

bool deformer_apply(const Deformer *deformer, const float *values, const Transform *places,
                    Mesh *mesh, Error *err)
{
    memcpy(mesh->positions, deformer->positions, mesh->vertex_count * sizeof(Vec3));
    memcpy(mesh->normals, deformer->normals, mesh->vertex_count * sizeof(Vec3));
    if (mesh->tangents)
        memcpy(mesh->tangents, deformer->tangents, mesh->vertex_count * sizeof(Vec4));
    morph(deformer, values, mesh);
    return !deformer->influence_ends || skin(deformer, places, mesh, err);
}

void deformer_free(Deformer *deformer)
{
    free(deformer->positions);
    free(deformer->normals);
    free(deformer->tangents);
    free(deformer->offsets);
    free(deformer->targets);
    free(deformer->joints);
    free(deformer->influences);
    free(deformer->influence_ends);
    *deformer = (Deformer){0};
}

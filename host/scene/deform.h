/* Morph targets and skins: what turns a mesh as it was modelled into the mesh of one moment. */
#pragma once

#include "base/error.h"
#include "base/transform.h"
#include "scene/mesh.h"

/* What one morph target adds to one vertex at a weight of 1. */
typedef struct {
    uint32_t vertex;
    Vec3 position, normal, tangent;
} MorphOffset;

/* The offsets that share a weight. */
typedef struct {
    size_t weight; /* among the animation's values */
    size_t end;    /* of its offsets, which begin where the previous target's end */
} MorphTarget;

typedef struct {
    uint32_t node;
    Transform inverse_bind;
} Joint;

typedef struct {
    uint32_t joint;
    float weight; /* those of a vertex sum to 1 */
} Influence;

typedef struct {
    uint32_t mesh; /* into Scene.meshes, where it is posed for time 0 */
    Vec3 *positions;
    Vec3 *normals;  /* zero for a vertex that takes its face's */
    Vec4 *tangents; /* NULL as in the mesh */
    MorphOffset *offsets;
    MorphTarget *targets;
    Joint *joints;
    Influence *influences;
    size_t *influence_ends; /* per vertex; NULL without a skin */
    size_t offset_count, target_count, joint_count, influence_count;
} Deformer;

/* Overwrites the mesh's positions, normals and tangents, and leaves them to be repaired. `values`
 * and `places` are those of the animation. */
bool deformer_apply(const Deformer *deformer, const float *values, const Transform *places,
                    Mesh *mesh, Error *err);
void deformer_free(Deformer *deformer);

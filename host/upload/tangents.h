/* Tangents for a mesh that has none, by the rules of MikkTSpace, which glTF prescribes and which
 * normal maps are baked with. Corners are numbered as Mesh.indices is. */
#pragma once

#include "base/error.h"
#include "scene/scene.h"

/* Which corners share a tangent: those round one vertex whose triangles are joined by edges and
 * are mirrored alike in UV space. It holds for every pose of the mesh. */
typedef struct {
    uint32_t *groups; /* for each corner, the first corner of its group */
    uint8_t *uv_sets; /* for each triangle, the one that its normal map reads */
} TangentGroups;

/* Leaves `groups` zeroed for a mesh that has tangents, or is nowhere drawn with a normal map. */
bool tangent_groups_create(const Scene *scene, size_t mesh, TangentGroups *groups, Error *err);
void tangent_groups_free(TangentGroups *groups);

/* Fills in a tangent for each corner, as in glTF. It is zero where the UVs give no direction. */
void tangents_derive(const Mesh *posed, const TangentGroups *groups, Vec4 *tangents);

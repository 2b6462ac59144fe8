/* A mesh's vertices as kernels read them. Where tangents are derived, a vertex whose corners get
 * different ones is split. */
#pragma once

#include "common/gpu_geometry.h"
#include "upload/tangents.h"

typedef struct {
    size_t count;
    TangentGroups tangents; /* zero unless they are derived */
    uint32_t *indices;      /* in place of the mesh's own, or NULL */
} MeshVertices;

bool mesh_vertices_create(const Scene *scene, size_t mesh, MeshVertices *vertices, Error *err);
/* `out` has room for `count`. */
bool mesh_vertices_fill(const MeshVertices *vertices, const Mesh *posed, GpuVertex *out,
                        Error *err);
void mesh_vertices_free(MeshVertices *vertices);

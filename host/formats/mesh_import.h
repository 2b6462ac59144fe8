#pragma once

#include "formats/builder.h"

#define NO_MESH UINT32_MAX

/* Repairs a mesh from the model `file`, whose indices must be in range, to meet the invariants of
 * scene/mesh.h, and adds it to the scene. Zero normals are filled in. *index is NO_MESH if no
 * triangle is left. Takes over the mesh, even on failure. */
bool mesh_import(SceneBuilder *builder, const char *file, Mesh *mesh, uint32_t *index, Error *err);

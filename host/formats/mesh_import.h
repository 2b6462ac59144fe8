#pragma once

#include "formats/builder.h"

#define NO_MESH UINT32_MAX

/* Makes a mesh from the model `file` keep the promises of scene/mesh.h, given indices in range,
 * and adds it to the scene. Zero normals are filled in. *index is NO_MESH if no triangle is left.
 * Takes over the mesh, even on failure. */
bool mesh_import(SceneBuilder *builder, const char *file, Mesh *mesh, uint32_t *index, Error *err);

#pragma once

#include "scene/mesh.h"
#include "unwrap/unwrap.h"

/* Cuts a mesh with tangents into ten times the triangles, and its lightmap UVs with it, so that it
 * looks the same under the same bake. */
bool subdivide_tenfold(Mesh *mesh, UvLayout *layout, Error *err);

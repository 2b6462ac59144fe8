/* Finds the vertices of a mesh that are copies of each other. */
#pragma once

#include "base/error.h"
#include "scene/mesh.h"

/* Position and normal always count. The lower bits stand for the sets of UVs. */
enum { WELD_COLORS = 1 << UV_SET_COUNT, WELD_ALL = 2 * WELD_COLORS - 1 };

/* For each vertex, the first that equals it in the given attributes. The caller frees the result,
 * which is NULL on failure. */
uint32_t *weld_vertices(const Mesh *mesh, unsigned attributes, Error *err);

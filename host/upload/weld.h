/* Finds the vertices of a mesh that are copies of each other. */
#pragma once

#include "base/error.h"
#include "scene/mesh.h"

typedef enum { WELD_SHAPE /* position and normal */, WELD_ALL /* UVs and colours too */ } Weld;

/* For each vertex, the first that equals it in those attributes, but for rounding. The caller frees
 * the result, which is NULL on failure. */
uint32_t *weld_vertices(const Mesh *mesh, Weld attributes, Error *err);

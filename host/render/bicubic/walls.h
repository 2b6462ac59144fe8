/* Short segments against the opaque triangles that have lightmaps, on the host. */
#pragma once

#include "render/raster/geometry.h"
#include "trace/bvh.h"

typedef struct {
    Bvh bvh; /* without words where there are no such triangles */
} Walls;

bool walls_create(const Geometry *geometry, Walls *walls, Error *err);
/* Whether any crosses a diagonal: from corner 0 to 3, or from 1 to 2. */
bool walls_cross_quad(const Walls *walls, const Vec3 corners[4]);
void walls_free(Walls *walls);

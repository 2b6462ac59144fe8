#pragma once

#include "base/error.h"
#include "scene/mesh.h"

/* Unit length, or zero for a triangle without area. */
Vec3 triangle_normal(Vec3 a, Vec3 b, Vec3 c);

/* In radians. Weighting by it makes a vertex normal independent of how faces are divided. */
float corner_angle(Vec3 previous, Vec3 corner, Vec3 next);

/* Makes every normal unit length. One that is zero or not finite is taken from the triangles that
 * use its vertex. */
bool mesh_repair_normals(Mesh *mesh, Error *err);

/* After its vertices have changed: repairs its normals and tangents, and finds its bounds. */
bool mesh_settle(Mesh *mesh, Error *err);

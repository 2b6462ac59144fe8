#pragma once

#include "base/error.h"
#include "base/vector.h"

#include <stdint.h>

/* Unit length, or zero without area. The polygon need be neither flat nor convex. */
Vec3 polygon_normal(const Vec3 *points, size_t count);

/* Writes 3 * (count - 2) corner numbers. The triangles wind as the polygon does. */
bool polygon_triangulate(const Vec3 *points, size_t count, uint32_t *corners, Error *err);

/* Affine transforms: p' = x * p.x + y * p.y + z * p.z + origin. */
#pragma once

#include "base/vector.h"

typedef struct {
    Vec3 x, y, z, origin;
} Transform;

static inline Transform transform_identity(void)
{
    return (Transform){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
}

static inline Vec3 transform_direction(const Transform *t, Vec3 d)
{
    return vec3_add_scaled(vec3_add_scaled(vec3_scale(t->x, d.x), t->y, d.y), t->z, d.z);
}

static inline Vec3 transform_point(const Transform *t, Vec3 p)
{
    return vec3_add(transform_direction(t, p), t->origin);
}

/* Applies `inner` first. */
Transform transform_compose(const Transform *outer, const Transform *inner);

/* Scales, rotates about the fixed X, then Y, then Z axes, then translates. */
Transform transform_from_euler(Vec3 position, Vec3 degrees, Vec3 scale);
Transform transform_from_quaternion(Vec3 position, Vec4 rotation, Vec3 scale);

/* A mirroring transform turns counter-clockwise triangles clockwise. */
bool transform_mirrors(const Transform *t);

/* The cofactor matrix, which transforms normals up to their length. Unlike the inverse transpose,
 * it exists when an axis has a scale of 0. */
Transform transform_for_normals(const Transform *t);

Bounds transform_bounds(const Transform *t, Bounds bounds);

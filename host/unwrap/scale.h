/* The scale and shear of a transform, apart from its translation and rotation. */
#pragma once

#include "base/transform.h"
#include "scene/mesh.h"

/* Its axes times `factor`, at the origin. */
Transform scale_axes(const Transform *t, float factor);

/* Whether their squared lengths, in every direction, agree to within that share. */
bool scales_agree(const Transform *first, const Transform *second, double tolerance);

/* The cross product of the triangle's transformed edges, whose length is twice its area. */
Vec3 scaled_triangle_cross(const Mesh *mesh, const Transform *t, size_t triangle);

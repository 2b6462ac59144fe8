/* Affine transforms in double precision, for placing what lies far from the origin. */
#pragma once

#include "base/json.h"
#include "base/transform.h"

typedef struct {
    double columns[4][3]; /* the axes, then the origin */
} WideTransform;

/* The numbers as the file has them. They are `rounded` where `value` is NULL or says otherwise. */
void wide_numbers(const Json *value, const float *rounded, size_t count, double *out);

WideTransform wide_from_transform(const Transform *t);
/* These are as for a Transform. */
WideTransform wide_from_euler(const double position[3], const double degrees[3],
                              const double scale[3]);
WideTransform wide_from_quaternion(const double position[3], const double rotation[4],
                                   const double scale[3]);
WideTransform wide_compose(const WideTransform *outer, const WideTransform *inner);

/* Where `t` takes the point, seen from `origin`. Only the result is rounded. */
Vec3 wide_point(const WideTransform *t, Vec3 point, Vec3 origin);
Transform wide_narrow(const WideTransform *t, Vec3 origin);

#include "base/transform.h"

Transform transform_compose(const Transform *outer, const Transform *inner)
{
    return (Transform){transform_direction(outer, inner->x), transform_direction(outer, inner->y),
                       transform_direction(outer, inner->z), transform_point(outer, inner->origin)};
}

/* Right angles give exact zeros, so that rotated walls still meet their neighbours. */
static Vec2 cos_sin(float degrees)
{
    const double radians = fmod(degrees, 360.0) * (3.14159265358979323846 / 180.0);
    const double c = cos(radians), s = sin(radians);
    return (Vec2){fabs(c) < 1e-12 ? 0.0f : (float)c, fabs(s) < 1e-12 ? 0.0f : (float)s};
}

Transform transform_from_euler(Vec3 position, Vec3 degrees, Vec3 scale)
{
    const Vec2 a = cos_sin(degrees.x), b = cos_sin(degrees.y), c = cos_sin(degrees.z);
    const Transform steps[] = {
        {{1, 0, 0}, {0, a.x, a.y}, {0, -a.y, a.x}, {0, 0, 0}},
        {{b.x, 0, -b.y}, {0, 1, 0}, {b.y, 0, b.x}, {0, 0, 0}},
        {{c.x, c.y, 0}, {-c.y, c.x, 0}, {0, 0, 1}, position},
    };
    Transform t = {{scale.x, 0, 0}, {0, scale.y, 0}, {0, 0, scale.z}, {0, 0, 0}};
    for (int i = 0; i < 3; i++)
        t = transform_compose(&steps[i], &t);
    return t;
}

Transform transform_from_quaternion(Vec3 position, Vec4 rotation, Vec3 scale)
{
    const float x = rotation.x, y = rotation.y, z = rotation.z, w = rotation.w;
    const float norm = x * x + y * y + z * z + w * w;
    const float s = norm > 0.0f ? 2.0f / norm : 0.0f;
    const Vec3 ax = {1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)};
    const Vec3 ay = {s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)};
    const Vec3 az = {s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)};
    return (Transform){vec3_scale(ax, scale.x), vec3_scale(ay, scale.y), vec3_scale(az, scale.z),
                       position};
}

bool transform_mirrors(const Transform *t)
{
    return vec3_dot(vec3_cross(vec3_normalize(t->x), vec3_normalize(t->y)), t->z) < 0.0f;
}

Transform transform_for_normals(const Transform *t)
{
    const float largest =
        vec3_largest((Vec3){vec3_length(t->x), vec3_length(t->y), vec3_length(t->z)});
    const float shrink = largest > 0.0f ? 1.0f / largest : 0.0f;
    const float sign = transform_mirrors(t) ? -1.0f : 1.0f;
    const Vec3 x = vec3_scale(t->x, shrink), y = vec3_scale(t->y, shrink);
    const Vec3 z = vec3_scale(t->z, shrink);
    return (Transform){vec3_scale(vec3_cross(y, z), sign),
                       vec3_scale(vec3_cross(z, x), sign),
                       vec3_scale(vec3_cross(x, y), sign),
                       {0, 0, 0}};
}

Bounds transform_bounds(const Transform *t, Bounds bounds)
{
    if (bounds_is_empty(bounds))
        return bounds;
    const Transform spread = {vec3_abs(t->x), vec3_abs(t->y), vec3_abs(t->z), {0, 0, 0}};
    const Vec3 centre = transform_point(t, bounds_centre(bounds));
    const Vec3 half = transform_direction(&spread, vec3_scale(bounds_size(bounds), 0.5f));
    return (Bounds){vec3_sub(centre, half), vec3_add(centre, half)};
}

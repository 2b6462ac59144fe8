#include "formats/wide_transform.h"

void wide_numbers(const Json *value, const float *rounded, size_t count, double *out)
{
    for (size_t i = 0; i < count; i++) {
        const Json *item = value && value->type == JSON_ARRAY ? json_at(value, i) : value;
        const bool is_stated = item && item->type == JSON_NUMBER && fabs(item->number) <= FLT_MAX &&
                               (float)item->number == rounded[i];
        out[i] = is_stated ? item->number : rounded[i];
    }
}

WideTransform wide_from_transform(const Transform *t)
{
    return (WideTransform){{{t->x.x, t->x.y, t->x.z},
                            {t->y.x, t->y.y, t->y.z},
                            {t->z.x, t->z.y, t->z.z},
                            {t->origin.x, t->origin.y, t->origin.z}}};
}

WideTransform wide_from_euler(const double position[3], const double degrees[3],
                              const double scale[3])
{
    double c[3], s[3];
    for (int axis = 0; axis < 3; axis++) {
        const double half = fmod(degrees[axis], 360.0) * (3.14159265358979323846 / 360.0);
        c[axis] = cos(half);
        s[axis] = sin(half);
    }
    const double rotation[4] = {
        s[0] * c[1] * c[2] - c[0] * s[1] * s[2], c[0] * s[1] * c[2] + s[0] * c[1] * s[2],
        c[0] * c[1] * s[2] - s[0] * s[1] * c[2], c[0] * c[1] * c[2] + s[0] * s[1] * s[2]};
    return wide_from_quaternion(position, rotation, scale);
}

WideTransform wide_from_quaternion(const double position[3], const double rotation[4],
                                   const double scale[3])
{
    const double x = rotation[0], y = rotation[1], z = rotation[2], w = rotation[3];
    const double norm = x * x + y * y + z * z + w * w, s = norm > FLT_MIN ? 2.0 / norm : 0.0;
    WideTransform t = {{{1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)},
                        {s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)},
                        {s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)},
                        {position[0], position[1], position[2]}}};
    for (int i = 0; i < 9; i++)
        t.columns[i / 3][i % 3] *= scale[i / 3];
    return t;
}

WideTransform wide_compose(const WideTransform *outer, const WideTransform *inner)
{
    WideTransform t;
    for (int column = 0; column < 4; column++)
        for (int row = 0; row < 3; row++) {
            t.columns[column][row] = column == 3 ? outer->columns[3][row] : 0.0;
            for (int k = 0; k < 3; k++)
                t.columns[column][row] += outer->columns[k][row] * inner->columns[column][k];
        }
    return t;
}

Vec3 wide_point(const WideTransform *t, Vec3 point, Vec3 origin)
{
    float out[3];
    for (int row = 0; row < 3; row++)
        out[row] =
            (float)(t->columns[0][row] * point.x + t->columns[1][row] * point.y +
                    t->columns[2][row] * point.z + t->columns[3][row] - vec3_axis(origin, row));
    return vec3_load(out);
}

static Vec3 narrow(const double v[3]) { return (Vec3){(float)v[0], (float)v[1], (float)v[2]}; }

Transform wide_narrow(const WideTransform *t, Vec3 origin)
{
    return (Transform){narrow(t->columns[0]), narrow(t->columns[1]), narrow(t->columns[2]),
                       wide_point(t, (Vec3){0}, origin)};
}

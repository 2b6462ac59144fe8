#include "unwrap/scale.h"

Transform scale_axes(const Transform *t, float factor)
{
    return (Transform){vec3_scale(t->x, factor), vec3_scale(t->y, factor),
                       .z = vec3_scale(t->z, factor)};
}

bool scales_agree(const Transform *first, const Transform *second, double tolerance)
{
    const Vec3 a[3] = {first->x, first->y, first->z}, b[3] = {second->x, second->y, second->z};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            if (fabsf(vec3_dot(a[i], a[j]) - vec3_dot(b[i], b[j])) >
                tolerance * vec3_length(a[i]) * vec3_length(a[j]))
                return false;
    return true;
}

Vec3 scaled_triangle_cross(const Mesh *mesh, const Transform *t, size_t triangle)
{
    const uint32_t *corners = &mesh->indices[3 * triangle];
    const Vec3 *p = mesh->positions;
    return vec3_cross(transform_direction(t, vec3_sub(p[corners[1]], p[corners[0]])),
                      transform_direction(t, vec3_sub(p[corners[2]], p[corners[0]])));
}

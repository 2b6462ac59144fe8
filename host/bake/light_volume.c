#include "bake/light_volume.h"

enum { SEARCH_STEPS = 512 };

/* The point of the volume that lies furthest along the unit vector `d`, from the light. */
static Vec3 furthest_point(const Light *light, float range, Vec3 d)
{
    const float half_angle = to_radians(light->spot_angle / 2.0f);
    const float along = vec3_dot(d, light->direction);
    if (light->type != LIGHT_SPOT || half_angle > PI / 2.0f || along >= cosf(half_angle))
        return vec3_scale(d, range);
    const Vec3 across = vec3_normalize(vec3_add_scaled(d, light->direction, -along));
    const Vec3 rim =
        vec3_add_scaled(vec3_scale(light->direction, cosf(half_angle)), across, sinf(half_angle));
    return vec3_scale(rim, vec3_dot(rim, d) > 0.0f ? range : 0.0f);
}

/* Gilbert's method: walk towards the origin inside the set of differences a - b, until a plane
 * turns up that has the whole set on one side. */
bool light_volumes_overlap(const Light *a, const Light *b)
{
    if (a->type == LIGHT_DIRECTIONAL || b->type == LIGHT_DIRECTIONAL)
        return true;
    const Vec3 offset = vec3_sub(a->position, b->position);
    const float distance = vec3_length(offset);
    if (distance >= a->range + b->range)
        return false;
    if (a->type != LIGHT_SPOT && b->type != LIGHT_SPOT)
        return true;
    const float range_a = min_float(a->range, 1e3f * distance);
    const float range_b = min_float(b->range, 1e3f * distance);
    Vec3 nearest = offset;
    for (int step = 0; step < SEARCH_STEPS && vec3_length(nearest) > 1e-5f * distance; step++) {
        const Vec3 axis = vec3_normalize(nearest);
        const Vec3 lowest =
            vec3_add(offset, vec3_sub(furthest_point(a, range_a, vec3_scale(axis, -1.0f)),
                                      furthest_point(b, range_b, axis)));
        if (vec3_dot(lowest, axis) > 0.0f)
            return false;
        const Vec3 edge = vec3_sub(lowest, nearest);
        nearest = vec3_add_scaled(
            nearest, edge,
            clamp_float(-vec3_dot(nearest, edge) / vec3_dot(edge, edge), 0.0f, 1.0f));
    }
    return true;
}

#include "bake/lights/light_volume.h"

enum { SEARCH_STEPS = 512 };

/* The nearest point to `p` of the light's cone, both taken from the light. A cone wider than a half
 * space counts as everything. */
static Vec3 onto_cone(const Light *light, Vec3 p)
{
    const float half_angle = to_radians(light->spot_angle / 2.0f);
    const float along = vec3_dot(p, light->direction);
    if (light->type != LIGHT_SPOT || half_angle > PI / 2.0f ||
        along >= cosf(half_angle) * vec3_length(p))
        return p;
    const Vec3 across = vec3_normalize(vec3_add_scaled(p, light->direction, -along));
    const Vec3 side =
        vec3_add_scaled(vec3_scale(light->direction, cosf(half_angle)), across, sinf(half_angle));
    return vec3_scale(side, max_float(vec3_dot(side, p), 0.0f));
}

static Vec3 onto_volume(const Light *light, Vec3 p)
{
    const Vec3 q = onto_cone(light, p);
    return vec3_length(q) > light->range ? vec3_scale(vec3_normalize(q), light->range) : q;
}

/* How far the volume extends from the light along a unit vector. */
static float extent_along(const Light *light, float range, Vec3 axis)
{
    return range * vec3_length(onto_cone(light, axis));
}

/* Alternating projections between two convex volumes, until the points meet or the line between
 * them is the normal of a separating plane. */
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
    Vec3 in_b = {0}; /* both points are taken from b */
    for (int step = 0; step < SEARCH_STEPS; step++) {
        const Vec3 in_a = vec3_add(offset, onto_volume(a, vec3_sub(in_b, offset)));
        in_b = onto_volume(b, in_a);
        if (vec3_distance(in_a, in_b) <= 1e-5f * distance)
            break;
        const Vec3 axis = vec3_normalize(vec3_sub(in_a, in_b));
        if (vec3_dot(offset, axis) >
            extent_along(a, range_a, vec3_scale(axis, -1.0f)) + extent_along(b, range_b, axis))
            return false;
    }
    return true;
}

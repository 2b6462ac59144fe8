#include "selftest/reference/light.h"

IncidentLight incident_light(const Light *light, Profile profile, Vec3 position)
{
    const Vec3 color = vec3_scale(light->color, light->intensity);
    if (light->type == LIGHT_DIRECTIONAL)
        return (IncidentLight){vec3_scale(light->direction, -1), color, INFINITY};
    const Vec3 to_light = vec3_normalize(vec3_sub(light->position, position));
    const float distance = vec3_distance(light->position, position);
    double share =
        formula_falloff(profile == PROFILE_URP ? CURVE_URP : CURVE_BUILTIN, distance, light->range);
    if (light->type == LIGHT_SPOT)
        share *= formula_cone(-vec3_dot(to_light, light->direction), light->spot_angle,
                              light->inner_spot_angle);
    return (IncidentLight){to_light, vec3_scale(color, share), distance};
}

double shadow_fade_at(const Lighting *lighting, const Camera *camera, Vec3 position, double depth)
{
    const double reach = lighting->shadow_distance;
    if (lighting->profile == PROFILE_URP) {
        double scale, bias;
        formula_urp_fade_ramp(reach, lighting->shadow_border, &scale, &bias);
        return formula_fade(pow(vec3_distance(position, camera->position), 2), scale, bias);
    }
    const bool is_stable = lighting->shadow_fit == SHADOW_FIT_STABLE;
    const double radius = is_stable ? reach * (0.6 + 0.4 * camera->fov / 180) : reach;
    const Vec3 centre =
        vec3_add_scaled(camera->position,
                        vec3_normalize(vec3_sub(camera->target, camera->position)), reach - radius);
    return formula_fade(
        formula_fade_distance(triple_of(position), depth, triple_of(centre), is_stable), 5 / reach,
        1 - 5 * radius / reach);
}

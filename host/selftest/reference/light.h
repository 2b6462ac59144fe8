/* What a light sends to a point, and how far its realtime shadow has faded there. */
#pragma once

#include "scene/scene.h"
#include "selftest/reference/formulas.h"

typedef struct {
    Vec3 to_light;
    Vec3 color; /* after falloff, without shadows */
    float distance;
} IncidentLight;

IncidentLight incident_light(const Light *light, Profile profile, Vec3 position);

/* On a white, matte surface. */
static inline Vec3 incident_irradiance(IncidentLight incident, Vec3 normal)
{
    return vec3_scale(incident.color, fmaxf(vec3_dot(normal, incident.to_light), 0));
}

/* `depth` is the point's distance along the camera's axis. */
double shadow_fade_at(const Lighting *lighting, const Camera *camera, Vec3 position, double depth);

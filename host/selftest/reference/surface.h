/* What a ray shows of a scene, before any live light. It covers flat meshes whose two UV sets are
 * the same, magnified textures and a uniform sky. */
#pragma once

#include "selftest/reference/baked.h"
#include "selftest/reference/formulas.h"
#include "selftest/reference/ray_cast.h"

typedef struct {
    const Instance *instance;
    Vec3 position, normal, to_eye;
    double distance; /* along the camera's axis */
    SurfaceChannel channels[3];
    double occlusion, alpha;
    Vec3 emission;
    bool is_lightmapped;
    Vec3 baked; /* irradiance over pi */
    float mask[MOST_MASK_CHANNELS];
} SurfacePoint;

/* The nearest front face that is not cut out. */
Hit surface_hit(const Scene *scene, Ray ray);

SurfacePoint surface_at(const Scene *scene, const Bake *bake, Ray ray, const Hit *hit);

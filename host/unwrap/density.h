/* How many texels each part of a scene gets. */
#pragma once

#include "scene/scene.h"

typedef struct {
    float texels_per_unit;
    Vec3 centre; /* of the sphere that holds most of the scene's triangles */
    float reach; /* the density falls off beyond this distance from it; INFINITY if nowhere */
} Density;

/* Fails where the scene asks for more texels than UNWRAP_TEXEL_LIMIT. */
bool density_choose(const Scene *scene, Density *out, Error *err);

/* The instance's density is *uniform, times (*triangle_scales)[triangle] unless that is NULL. */
bool density_of_instance(const Density *density, const Scene *scene, const Instance *instance,
                         float *uniform, float **triangle_scales, Error *err);

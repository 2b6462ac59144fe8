/* How many texels each part of a scene gets. */
#pragma once

#include "unwrap/prop_grid.h"

typedef struct {
    float texels_per_unit;
    Vec3 centre;    /* of the sphere that holds most of the scene's triangles */
    float reach;    /* the density falls off beyond this distance from it; INFINITY if nowhere */
    PropGrid props; /* raises it again round them */
} Density;

/* Fails where the scene asks for more texels than UNWRAP_TEXEL_LIMIT. Free its `props`. */
bool density_choose(const Scene *scene, Density *out, Error *err);

/* Only the `props` of density_choose. Quick for a scene that needs none. */
bool density_find_props(const Scene *scene, PropGrid *out, Error *err);

/* The instance's density is *uniform, times (*triangle_scales)[triangle] unless that is NULL. */
bool density_of_instance(const Density *density, const Scene *scene, const Instance *instance,
                         float *uniform, float **triangle_scales, Error *err);

/* All that the lights need to know of a pixel: what a G-buffer stores. */
#pragma once

#include "lighting/reflectance.h"

typedef struct {
    Reflectance reflectance;
    real3 normal;
    real occlusion;
    real3 own_light;  /* emission, reflections and baked light, as they leave the surface */
    real3 baked;      /* irradiance over pi; Subtractive leaves a lightmap's out of own_light */
    ureal shadowmask; /* RGBA8 */
    ureal flags;      /* FLAG_LIGHTMAPPED, FLAG_RECEIVES_SHADOWS */
    real alpha;
} Surface;

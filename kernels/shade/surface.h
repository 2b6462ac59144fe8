/* All that the lights need to know of a pixel: what a G-buffer stores. */
#pragma once

#include "lighting/reflectance.h"

typedef struct {
    Reflectance reflectance;
    real3 normal;
    ureal facet; /* a facet word; see terminator.h */
    real occlusion;
    real3 radiance;   /* emission, reflections and baked light; live lights add to it */
    real3 baked;      /* irradiance over pi; in Subtractive a lightmap's is not yet in `radiance` */
    ureal shadowmask; /* RGBA8 */
    ureal flags;      /* FLAG_LIGHTMAPPED, FLAG_RECEIVES_SHADOWS */
    real alpha;
    real3 transmittance; /* of glass, towards the eye; else 0 */
} Surface;

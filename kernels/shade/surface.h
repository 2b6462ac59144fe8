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

INLINE Surface choose_surface(mask m, const Surface *a, const Surface *b)
{
    const Reflectance *p = &a->reflectance, *q = &b->reflectance;
    return (Surface){{choose3(m, p->diffuse, q->diffuse), choose3(m, p->specular, q->specular),
                      m ? p->one_minus_reflectivity : q->one_minus_reflectivity,
                      m ? p->smoothness : q->smoothness},
                     choose3(m, a->normal, b->normal),
                     m ? a->occlusion : b->occlusion,
                     choose3(m, a->own_light, b->own_light),
                     choose3(m, a->baked, b->baked),
                     m ? a->shadowmask : b->shadowmask,
                     m ? a->flags : b->flags,
                     m ? a->alpha : b->alpha};
}

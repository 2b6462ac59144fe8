/* Points spread over a scene's static surfaces, the same on every run. */
#pragma once

#include "scene/scene.h"

typedef struct {
    Vec3 position; /* just off the surface */
    Vec3 normal;   /* of a side that can be seen */
} SurfaceSample;

/* By area, but that no triangle gets more than a small share, so that a house on a vast ground has
 * some. Returns how many there are: `most`, or 0 for a scene without area. */
size_t surface_samples(const Scene *scene, size_t most, SurfaceSample *samples);

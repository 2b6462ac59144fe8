#pragma once

#include "base/vector.h"

/* One that the scene places itself. Its box is aligned with the world's axes. */
typedef struct {
    char *name; /* may be NULL */
    Vec3 position;
    Vec3 size;
    Vec3 offset; /* from `position` to the box's centre */
    float blend_distance;
    bool box_projection;
    float intensity;
    uint32_t importance;
    uint32_t resolution; /* a cube face's side */
} ReflectionProbe;

/* Unity's defaults, at the origin. */
ReflectionProbe reflection_probe_default(void);

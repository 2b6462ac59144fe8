/* Baked light probes, and the light between them. */
#pragma once

#include "scene/light.h"

enum { SH_COEFFICIENT_COUNT = 9 };

typedef struct {
    Vec3 sh[SH_COEFFICIENT_COUNT];       /* for the basis in kernels/lighting/harmonics.h */
    float occlusion[MASK_CHANNEL_COUNT]; /* visibility of the mixed lights, by channel */
} ProbeLight;

typedef struct {
    Vec3 position;
    uint32_t buried; /* 1 inside a solid: never used for lighting */
    ProbeLight light;
} Probe;

typedef struct {
    Probe *probes;
    size_t count;
    float spacing; /* the usual distance between neighbours */
} ProbeSet;

/* Continuous in `position`, and defined everywhere. */
ProbeLight probes_sample(const ProbeSet *set, Vec3 position);

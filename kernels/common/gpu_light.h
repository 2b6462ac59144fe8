#pragma once

#include "common/gpu_pattern.h"

/* The attenuation over distance, which follows from the falloff and the profile. */
typedef enum { CURVE_BUILTIN, CURVE_URP, CURVE_GLTF } FalloffCurve;

typedef struct {
    float position[3];
    float inverse_range_squared; /* 0 for no range */
    float direction[3];          /* unit; the way the light travels */
    int type;                    /* LightType */
    float color[3];              /* linear RGB, intensity included */
    int curve;                   /* FalloffCurve */
    float cos_outer, cos_inner;  /* of a spot's half angles */
    int mode;                    /* LightMode in effect */
    int channel;                 /* of the shadowmask, or NO_CHANNEL */
    float right[3];              /* unit, across an area light or a pattern */
    int shape;                   /* AreaShape */
    float half_size[2];   /* of an area light, a cookie's tile, or a spot's cookie at 1 away */
    float radius;         /* of the source; a directional light's at unit distance */
    int shadows;          /* Shadows */
    unsigned cookie, ies; /* in the table of patterns, or NO_PATTERN */
} GpuLight;
CHECK_SIZE(GpuLight, 104);

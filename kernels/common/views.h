/* What `--view` can show in place of the lit frame. */
#pragma once

#include "common/gpu_geometry.h"

typedef enum {
    VIEW_LIT,
    VIEW_DIFFUSE,
    VIEW_OCCLUSION,
    VIEW_SPECULAR,
    VIEW_SMOOTHNESS,
    VIEW_NORMAL,
    VIEW_LIGHT_BUFFER,
    VIEW_SHADOWMASK,
    VIEW_DEPTH,
    VIEW_LIGHTMAP,
    VIEW_REALTIME_LIGHTMAP,
    VIEW_MASK_0,
    VIEW_FADE = VIEW_MASK_0 + MOST_MASK_CHANNELS,
    VIEW_REALTIME_SHADOW,
    VIEW_MIXED_SHADOW,
    VIEW_CASCADES,
    VIEW_LIGHT_OVERLAP,
    VIEW_TEXEL_DENSITY,
    VIEW_UV_CHARTS,
    VIEW_REALTIME_CHARTS,
    VIEW_PROBES
} View;

/* A probe, drawn as a ball. */
typedef struct {
    float position[3];
    int buried;
    GpuProbeLight light;
} GpuProbeBall;
CHECK_SIZE(GpuProbeBall, 144);

#define VIEW_SHOWS_LIGHT(view)                                                                     \
    ((view) == VIEW_LIT || (view) == VIEW_LIGHT_BUFFER || (view) == VIEW_LIGHTMAP ||               \
     (view) == VIEW_REALTIME_LIGHTMAP || (view) == VIEW_PROBES)

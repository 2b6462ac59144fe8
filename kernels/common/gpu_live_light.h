/* The lights that a frame evaluates, and their shadow maps. */
#pragma once

#include "common/gpu_light.h"
#include "common/gpu_raster.h"

enum { MAX_CASCADES = 4, CUBE_FACES = 6, NO_LIGHT = -1 };

/* One shadow map: a cascade, a spot's map or a cube face. It has two layers. Casters that never
 * move are cached in the *still* one, and the others are drawn into the *moving* one in each frame.
 * Each layer stores only the window that its casters cover. */
typedef struct {
    GpuProjection projection;
    GpuWindow still, moving;
    float texel_size;              /* in the world; at unit distance for a perspective view */
    int is_dithered;               /* whether either layer holds a blended caster */
    float depth_bias, normal_bias; /* of receivers, in texels */
    float clearance; /* a step towards the light that leaves the surface by this many texels */
} GpuShadowView;
CHECK_SIZE(GpuShadowView, 140);

typedef enum { SHADOW_MAP_NONE, SHADOW_MAP_VIEWS, SHADOW_MAP_SCREEN } ShadowMapKind;

/* A *live* light: a realtime or mixed one, which each frame evaluates. */
typedef struct {
    GpuLight light;
    float sphere[4];     /* bounds all that it lights: centre and radius */
    int mixing;          /* MixedMode: how its realtime and baked shadows combine */
    int map;             /* ShadowMapKind */
    unsigned first_view; /* or, for SHADOW_MAP_SCREEN, its plane of ready-filtered visibility */
    unsigned view_count; /* 0 where the map has no casters */
    float cascade_ends[MAX_CASCADES - 1]; /* view distances */
    float shadow_strength;
    int has_current_mask; /* its mask holds the casters of its map, from where the light is now */
} GpuLiveLight;
CHECK_SIZE(GpuLiveLight, 156);

#define LIGHT_ARGUMENTS(ROW, group)                                                                \
    ROW(group, BUFFER, const GpuLiveLight, lights)                                                 \
    ROW(group, BUFFER, const GpuPattern, patterns)                                                 \
    /* Per cell, a bit for each light that may reach it. */                                        \
    ROW(group, BUFFER, const uint, cell_lights)

#define SHADOW_ARGUMENTS(ROW, group)                                                               \
    ROW(group, BUFFER, const GpuShadowView, views)                                                 \
    ROW(group, BUFFER, const float, still)                                                         \
    ROW(group, BUFFER, const float, moving)                                                        \
    /* A plane for each mask past the first; usually empty. */                                     \
    ROW(group, BUFFER, const uint, more_masks)

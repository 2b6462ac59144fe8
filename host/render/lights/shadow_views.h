/* Where each shadow map looks: cascades, a spot's cone, or the faces of a cube. */
#pragma once

#include "render/raster/projection.h"
#include "scene/scene.h"

typedef struct {
    Viewpoint viewpoint;
    Lens lens;
} ViewVolume;

/* What a frame's shadow maps must cover. */
typedef struct {
    ViewVolume camera;
    float nearest, farthest; /* the view distances between which the camera sees anything */
    Bounds scene;            /* holds every caster, and seldom changes */
} ShadowCoverage;

/* The light's own, or the automatic ones. */
void shadow_view_set_biases(GpuShadowView *view, const Light *light);

/* The most views that the light can have. */
size_t shadow_view_limit(const Light *light, const Lighting *lighting);

/* Each returns a bit for each of the `views` that it filled: those that the frame needs. */
unsigned shadow_views_of_sun(const Light *light, const Lighting *lighting,
                             const ShadowCoverage *coverage, uint32_t resolution, ViewVolume *views,
                             float ends[MAX_CASCADES - 1]);
unsigned shadow_views_of_local_light(const Light *light, const ShadowCoverage *coverage,
                                     uint32_t resolution, ViewVolume *views);

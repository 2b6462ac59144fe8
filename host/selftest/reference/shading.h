/* A frame by the formulas, with rays in place of shadow maps. The first light is the main one. */
#pragma once

#include "selftest/reference/surface.h"

/* Near a shadow's edge a map may give anything from shadowed to lit. Elsewhere the two agree. */
typedef struct {
    Vec3 low, high;
} ColorRange;

double shading_fade(const Scene *scene, const SurfacePoint *surface);

/* The factor on a light's direct term, in all three channels. */
ColorRange shading_mixed_shadow(const Scene *scene, const Bake *bake, size_t index,
                                const SurfacePoint *surface);

/* Emission, reflections and baked light: what a G-buffer's light target holds. */
Vec3 shading_light_buffer(const Scene *scene, const SurfacePoint *surface);

/* Direct light on a white, matte surface without shadows. */
Vec3 shading_irradiance(const Light *light, Profile profile, Vec3 position, Vec3 normal);

ColorRange shading_along(const Scene *scene, const Bake *bake, Ray ray);

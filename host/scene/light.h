#pragma once

#include "common/enums.h"
#include "scene/animation.h"
#include "scene/image.h"
#include "scene/keys.h"

#include <stdint.h>

/* The names that files and listings use, in enum order, ending in NULL. */
extern const char *const LIGHT_TYPE_NAMES[];
extern const char *const LIGHT_MODE_NAMES[];

/* Lets one light pick between the two Shadowmask modes when the scene uses either. */
typedef enum { MASK_MODE_OF_SCENE, MASK_MODE_SHADOWMASK, MASK_MODE_DISTANCE } MaskMode;

typedef struct {
    char *name; /* unique in the scene */
    Track track;
    LightType type;
    LightMode mode; /* as authored; bake/lights/light_plan.h gives the one in effect */
    Vec3 position;
    Vec3 direction; /* unit; the way the light travels */
    Vec3 up;        /* any length, or zero for automatic; see light_frame */
    Vec3 color;
    float temperature; /* kelvin, or 0 for none; see light_tint */
    float indirect;    /* multiplies its bounced light */
    /* Images of floats in Scene.images that multiply the light, or NO_IMAGE. An area light has
     * neither, and a directional one no profile. */
    int cookie;
    /* Equirectangular, with a peak of 1. Rows run from `direction` at the top edge to its opposite
     * at the bottom edge, and columns from the frame's right, through its up, full circle. */
    int ies;
    Vec2 cookie_size; /* directional: one tile, in world units */
    float intensity;  /* times colour: Unity's light colour, or an area light's radiance */
    float range;      /* INFINITY for none, which the built-in falloff does not allow */
    Falloff falloff;
    float spot_angle, inner_spot_angle; /* full angles, degrees */
    AreaShape shape;
    Vec2 size; /* area: width along vec3_perpendicular(direction), and height; a disc's are equal */
    float radius; /* point and spot: size of the source, for soft baked shadows */
    float angle;  /* directional: angular diameter in degrees, for the same */
    Shadows shadows;
    float shadow_strength;
    uint32_t shadow_resolution;            /* texels along one map's side; 0 for the scene's */
    float shadow_bias, shadow_normal_bias; /* in the map's texels; negative for automatic */
    MaskMode mask_mode;
    int channel; /* pinned mask channel, or NO_CHANNEL */
    Attachment attachment;
} Light;

/* Whether a bake holds any of its light or shadow. */
static inline bool light_is_baked(const Light *light)
{
    return light->mode != LIGHT_REALTIME || light->type == LIGHT_AREA;
}

static inline bool light_has_pattern(const Light *light)
{
    return light->cookie != NO_IMAGE || light->ies != NO_IMAGE;
}

/* Unit axes as seen looking along the light, so that right = direction x up. Where Light.up is zero
 * or in line with the direction, `right` is vec3_perpendicular(direction). */
void light_frame(const Light *light, Vec3 *right, Vec3 *up);

/* The colour of its temperature, which multiplies Light.color: linear sRGB whose largest channel is
 * 1. White without a temperature. */
Vec3 light_tint(const Light *light);

/* White, mixed, intensity 1, pointing down, with soft shadows and without a name. */
Light light_default(LightType type);

/* Chooses the range and the inner angle where they are unset and the light needs them. */
void light_complete(Light *light);

/* The inner angle that URP gives a spot light that has none. */
float light_default_inner_angle(float spot_angle);

#pragma once

#include "common/enums.h"
#include "scene/animation.h"
#include "scene/keys.h"

#include <stdint.h>

/* The names that files and listings use, in enum order, ending in NULL. */
extern const char *const LIGHT_TYPE_NAMES[];
extern const char *const LIGHT_MODE_NAMES[];

/* Lets one light pick between the two Shadowmask modes when the scene uses either. */
typedef enum { MASK_MODE_OF_SCENE, MASK_MODE_SHADOWMASK, MASK_MODE_DISTANCE } MaskMode;

typedef struct {
    char *name; /* unique in the scene */
    LightType type;
    LightMode mode; /* as authored; bake/lights/light_plan.h gives the one in effect */
    Vec3 position;
    Vec3 direction; /* unit; the way the light travels */
    Vec3 color;
    float intensity; /* times colour: Unity's light colour, or an area light's radiance */
    float range;     /* INFINITY for none, which the built-in falloff does not allow */
    Falloff falloff;
    float spot_angle, inner_spot_angle; /* full angles, degrees */
    AreaShape shape;
    Vec2 size; /* area: width along vec3_perpendicular(direction), and height; a disc's are equal */
    float radius; /* point and spot: size of the source, for soft baked shadows */
    float angle;  /* directional: angular diameter in degrees, for the same */
    Shadows shadows;
    float shadow_strength;
    uint32_t shadow_resolution; /* texels along one map's side; 0 for the scene's */
    MaskMode mask_mode;
    int channel; /* pinned mask channel, or NO_CHANNEL */
    Track track;
    Attachment attachment;
} Light;

/* Whether a bake holds any of its light or shadow. */
static inline bool light_is_baked(const Light *light)
{
    return light->mode != LIGHT_REALTIME || light->type == LIGHT_AREA;
}

/* White, mixed, intensity 1, pointing down, with soft shadows and without a name. */
Light light_default(LightType type);

/* Chooses the range and the inner angle where they are unset and the light needs them. */
void light_complete(Light *light);

/* The inner angle that URP gives a spot light that has none. */
float light_default_inner_angle(float spot_angle);

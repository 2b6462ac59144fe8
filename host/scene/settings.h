/* What a scene's "lighting" and "bake" sections hold. */
#pragma once

#include "base/vector.h"
#include "common/enums.h"
#include "scene/image.h"
#include "scene/keys.h"

typedef enum { SHADOW_FIT_STABLE, SHADOW_FIT_CLOSE } ShadowFit;
typedef enum { PROBE_LOOKUP_OBJECT, PROBE_LOOKUP_PIXEL } ProbeLookup;

/* The names that files and flags use, in enum order, ending in NULL. */
extern const char *const MIXED_MODE_NAMES[];
extern const char *const PROFILE_NAMES[];

typedef struct {
    FogMode mode;
    Vec3 color;
    float density, start, end;
} Fog;

typedef enum { SKY_IMAGE, SKY_GRADIENT, SKY_PROCEDURAL } SkyType;

/* Equirectangular: +Y is the top row, -Z the middle column, +X three quarters across. */
typedef struct {
    int image; /* of floats, into Scene.images; NO_IMAGE for a uniform sky of Lighting.ambient */
    float intensity;
    float rotation; /* degrees about +Y */
    /* What the readers make the image of, where no file gives it. See generated_sky.h. */
    SkyType type;
    Vec3 sky_color, equator_color, ground_color;
    Vec3 tint;
    float atmosphere;
    Vec3 sun_direction; /* the way its light travels; any length */
} Sky;

typedef struct {
    MixedMode mode;
    Profile profile;
    Brdf brdf;
    Vec3 ambient; /* ignored when the sky has an image */
    Sky sky;
    Reflections reflections;
    Fog fog;
    LightBuffer light_buffer;
    ProbeLookup probe_lookup;
    float shadow_distance;
    Vec3 shadow_color; /* the floor of Subtractive's realtime shadows, linear */
    ShadowFit shadow_fit;
    float shadow_border;        /* URP: the share of the shadow distance that fades */
    uint32_t shadow_cascades;   /* 1 to 4 */
    uint32_t shadow_resolution; /* a cascade's side; a spot's map has half, a cube face a quarter */
    int main_light;             /* a directional one, into Scene.lights; -1 for automatic */
    bool realtime_gi;
    Track track; /* of `ambient` or the sky's intensity */
} Lighting;

/* A uniform sky's radiance, or the factor on a sky's image. */
static inline Vec3 lighting_sky_color(const Lighting *lighting)
{
    return lighting->sky.image != NO_IMAGE ? vec3_splat(lighting->sky.intensity)
                                           : lighting->ambient;
}

typedef enum { ASSIGNMENT_SEARCH, ASSIGNMENT_GREEDY } ChannelAssignment;

/* As in Unity, baked light is multiplied by the open share of the hemisphere, to these powers. */
typedef struct {
    float distance; /* beyond which nothing occludes; 0 for no occlusion at all */
    float indirect, direct;
} AmbientOcclusion;

typedef struct {
    float texels_per_unit; /* 0: suit the scene's size */
    uint32_t samples;      /* per texel; 0: the baker's default */
    uint32_t bounces;
    float realtime_texels_per_unit; /* 0: a share of the lightmaps' own density */
    uint32_t max_atlas_size;
    uint32_t padding; /* texels between charts; 0: the least that bilinear filtering needs */
    bool denoise;
    bool directional;
    float probe_spacing;   /* 0: suit the scene's size */
    Vec3 *probe_positions; /* when given, the only probes, unless probe_spacing is set too */
    size_t probe_position_count;
    float probe_lit_below; /* static objects smaller or thinner than this get no lightmap */
    uint32_t mask_channels;
    ChannelAssignment channel_assignment;
    AmbientOcclusion ambient_occlusion;
} BakeSettings;

Lighting lighting_default(void);
BakeSettings bake_settings_default(void);

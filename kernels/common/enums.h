/* The choices that scenes make and kernels act on. Both compilers read this file. */
#pragma once

/* Channel c is in mask c / MASK_CHANNEL_COUNT. Unity has only the first mask. */
enum { MASK_CHANNEL_COUNT = 4, MOST_MASKS = 4, MOST_MASK_CHANNELS = 16, NO_CHANNEL = -1 };

typedef enum { LIGHTMAP_HDR, LIGHTMAP_RGBM, LIGHTMAP_DLDR } LightmapEncoding;

typedef enum { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR } Wrap;

typedef enum {
    MAP_ALBEDO,             /* sRGB colour, linear alpha */
    MAP_METALLIC_ROUGHNESS, /* green scales 1 - smoothness, blue scales metallic */
    MAP_NORMAL,             /* tangent space; green points up the image */
    MAP_EMISSION,           /* sRGB */
    MAP_OCCLUSION,          /* red */
    MAP_COUNT
} MapKind;

typedef enum { ALPHA_OPAQUE, ALPHA_MASK, ALPHA_BLEND } AlphaMode;

typedef enum { LIGHT_DIRECTIONAL, LIGHT_POINT, LIGHT_SPOT, LIGHT_AREA } LightType;

typedef enum { LIGHT_REALTIME, LIGHT_MIXED, LIGHT_BAKED } LightMode;

typedef enum {
    FALLOFF_OF_PROFILE,
    FALLOFF_BUILTIN,
    FALLOFF_INVERSE_SQUARE, /* with URP's range window under that profile, else with glTF's */
    FALLOFF_GLTF
} Falloff;

typedef enum {
    SHADOWS_SOFT,
    SHADOWS_HARD,
    SHADOWS_BAKED, /* baked shadows, but no shadow map */
    SHADOWS_NONE   /* passes through everything, and takes no mask channel */
} Shadows;

typedef enum { AREA_RECTANGLE, AREA_DISC } AreaShape;

typedef enum { TONE_MAP_FILMIC, TONE_MAP_NONE } ToneMap;

typedef enum {
    MODE_BAKED_INDIRECT,
    MODE_SHADOWMASK,
    MODE_DISTANCE_SHADOWMASK,
    MODE_SUBTRACTIVE
} MixedMode;

typedef enum { PROFILE_BUILTIN2018, PROFILE_BUILTIN56, PROFILE_TUTORIAL, PROFILE_URP } Profile;

typedef enum { BRDF_STANDARD, BRDF_LAMBERT } Brdf;

typedef enum { LIGHT_BUFFER_HDR, LIGHT_BUFFER_LDR } LightBuffer;

typedef enum { FOG_NONE, FOG_LINEAR, FOG_EXPONENTIAL, FOG_EXPONENTIAL_SQUARED } FogMode;

typedef enum {
    REFLECTIONS_OCCLUDED, /* the sky, dimmed where the baked light is weaker than open sky's */
    REFLECTIONS_SKY,      /* the sky everywhere, as Unity without reflection probes */
    REFLECTIONS_NONE,
    REFLECTIONS_PROBES,
    REFLECTIONS_TRACED /* rays where a surface is smooth, and probes where it is rough */
} Reflections;

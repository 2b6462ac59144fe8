/* What the shading kernels are told about a frame. */
#pragma once

#include "common/gpu_live_light.h"

enum { SKY_LEVELS = 6 };

/* The planes of a G-buffer, each one word per pixel. */
typedef enum {
    PLANE_DIFFUSE,    /* target 0: sRGB diffuse colour, occlusion */
    PLANE_SPECULAR,   /* target 1: sRGB specular colour, smoothness */
    PLANE_NORMAL,     /* target 2: 10 bits per axis, then the two flags below */
    PLANE_LIGHT,      /* target 3: red and green halves; or, for LDR, 2^-colour in 10 bits each */
    PLANE_LIGHT_BLUE, /* and, in the upper half, a facet word */
    PLANE_MASK,       /* target 4: shadowmask texel or probe occlusion */
    PLANE_BAKED,      /* Subtractive only: the lightmap as halves, before it is darkened */
    PLANE_BAKED_BLUE,
    PLANE_COUNT
} GbufferPlane;

#define PLANES_IN_MODE(mode) ((mode) == MODE_SUBTRACTIVE ? PLANE_COUNT : PLANE_BAKED)

#define FLAG_LIGHTMAPPED 0x40000000u
#define FLAG_RECEIVES_SHADOWS 0x80000000u

/* Level 0 is the image; level l is blurred for a perceptual roughness of l / (SKY_LEVELS - 1). */
typedef struct {
    int has_image;
    float ambient[3]; /* a uniform sky's radiance, or the factor on the image */
    float turn;       /* rotation, as a share of a full one */
    unsigned start[SKY_LEVELS], width[SKY_LEVELS], height[SKY_LEVELS];
} GpuSky;
CHECK_SIZE(GpuSky, 92);

/* The pixel (x, y) looks along, or in an orthographic view starts at, corner + x per_x + y
 * per_y. */
typedef struct {
    float eye[3], forward[3];
    float corner[3], per_x[3], per_y[3];
    float farthest_depth;
    int perspective;
} GpuCamera;
CHECK_SIZE(GpuCamera, 68);

typedef struct {
    unsigned width, height;
    unsigned cells_x, pixel_count; /* of the whole cells that hold it */
    float per_cell_row;            /* 1 / cells_x */
} GpuExtent;
CHECK_SIZE(GpuExtent, 20);

typedef struct {
    GpuExtent extent;
    GpuCamera camera;
    GpuSky sky;
    int mode, profile, brdf, light_buffer, reflections;          /* the enums of those names */
    float fade_centre[3], fade_spherical, fade_scale, fade_bias; /* built-in profiles */
    float shadow_distance, shadow_border;                        /* URP */
    float unfaded_radius; /* round fade_centre; no shadow fades within it */
    float shadow_color[3];
    int fog_mode;
    float fog_color[3], fog_density, fog_start, fog_end;
    float pre_exposure,
        per_pre_exposure; /* the factor on light that is kept in halves, and 1 over it */
    unsigned light_count;
    int subtracted_light; /* the main light in Subtractive mode, if it has a map; else NO_LIGHT */
    int has_cell_lights;  /* whether lights have been culled per cell */
    int uses_run_boxes; /* whether any light has a range or a shadow map to test a RunBox against */
} GpuFrame;
CHECK_SIZE(GpuFrame, 300);

/* `positions` is null for a picture. Otherwise the planes hold a *fragment list*, whose entries lie
 * anywhere in the picture: for each LANES of them it has their x, then their y, in pixels. */
#define FRAME_ARGUMENTS(ROW, group)                                                                \
    ROW(group, BUFFER, const GpuFrame, frame)                                                      \
    ROW(group, BUFFER, const float, positions)                                                     \
    ROW(group, BUFFER, const float, sky_texels)

/* The visibility buffer: the nearest triangle at each sample, in cell order. */
#define VISIBILITY_ARGUMENTS(ROW, group)                                                           \
    ROW(group, BUFFER, const float, depths)                                                        \
    ROW(group, BUFFER, const uint, ids)

#pragma once

#include "common/shared.h"

enum { MAX_MIP_LEVELS = 16 };

/* Level l is max(size >> l, 1) RGBA8 texels, inside a one-texel border that holds what wrapping
 * would fetch there. It is stored as upright strips, so that texels near each other in the picture
 * share memory pages. Each row of a strip ends with the first eight texels of the next. */
enum { STRIP_WIDTH = 64, STRIP_STRIDE = STRIP_WIDTH + 8 };

#define STRIP_TEXELS(height) (((height) + 2) * STRIP_STRIDE)
/* x and y count from the border's corner. Works on scalars and on lanes. */
#define TEXEL_INDEX(x, y, height)                                                                  \
    ((x) / STRIP_WIDTH * STRIP_TEXELS(height) + (y)*STRIP_STRIDE + (x) % STRIP_WIDTH)

/* An *opacity map* spares the alpha test most texture lookups, as an opacity micromap does for
 * rays. For each 2 x 2 texels of the bordered finest level, two bits say that all four pass the
 * test, that all fail, or, as 0, that the texture must be sampled. A word holds 4 x 4 such
 * entries. */
enum { OPACITY_OPAQUE = 1, OPACITY_TRANSPARENT = 2 };

#define NO_OPACITY_MAP 0xffffffffu
#define OPACITY_WORDS(side) ((side) / 4 + 1)
#define OPACITY_WORD(x, y, width) ((y) / 4 * OPACITY_WORDS(width) + (x) / 4)
#define OPACITY_SHIFT(x, y) ((y) % 4 * 8 + (x) % 4 * 2)

typedef struct {
    unsigned level_count; /* 0 for no map */
    unsigned width, height;
    int wrap_u, wrap_v; /* Wrap */
    int nearest;
    int uv_set;
    int has_uv_matrix;
    int same_layout_count; /* the next this many maps differ from it only in their texels */
    float uv_matrix[2][3];
    unsigned level_start[MAX_MIP_LEVELS]; /* in texels, of each border's top left corner */
} GpuMap;
CHECK_SIZE(GpuMap, 124);

typedef struct {
    float albedo[3], alpha;
    float specular[3], metallic;
    float emission[3], smoothness;
    float dielectric_f0[3], dielectric_f90; /* what a non-metal mirrors head-on, and edge-on */
    float transmission;                     /* above 0 for glass alone */
    int specular_workflow, double_sided, unlit;
    int alpha_mode; /* AlphaMode */
    float alpha_cutoff, normal_scale, occlusion_strength;
    unsigned opacity_map_start; /* among the texels, or NO_OPACITY_MAP */
    GpuMap maps[MAP_COUNT];
} GpuMaterial;
CHECK_SIZE(GpuMaterial, 720);

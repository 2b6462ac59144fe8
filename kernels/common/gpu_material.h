#pragma once

#include "common/shared.h"

enum { MAX_MIP_LEVELS = 16 };

/* Level l is max(size >> l, 1) RGBA8 texels, inside a one-texel border that holds what wrapping
 * would fetch there. Rows are ROW_STRIDE apart. */
typedef struct {
    unsigned level_count; /* 0 for no map */
    unsigned width, height;
    int wrap_u, wrap_v; /* Wrap */
    int nearest;
    int uv_set;
    int has_uv_matrix;
    float uv_matrix[2][3];
    unsigned level_start[MAX_MIP_LEVELS]; /* in texels, of each border's top left corner */
} GpuMap;
CHECK_SIZE(GpuMap, 120);

typedef struct {
    float albedo[3], alpha;
    float specular[3], metallic;
    float emission[3], smoothness;
    int specular_workflow, double_sided, unlit;
    int alpha_mode; /* AlphaMode */
    float alpha_cutoff, normal_scale, occlusion_strength;
    GpuMap maps[MAP_COUNT];
} GpuMaterial;
CHECK_SIZE(GpuMaterial, 676);

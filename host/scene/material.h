#pragma once

#include "base/vector.h"
#include "common/enums.h"
#include "scene/keys.h"

#include <stdint.h>

typedef struct {
    int image;  /* of bytes, into Scene.images; NO_IMAGE for no map */
    int uv_set; /* 0 or 1 */
    Wrap wrap_u, wrap_v;
    bool nearest; /* magnify without filtering */
    Vec2 scale, offset;
    float rotation;        /* degrees */
    float uv_matrix[2][3]; /* made of those three; each row times (u, v, 1) */
} TextureMap;

typedef struct {
    char *name;
    Vec3 albedo;
    float alpha;
    bool specular_workflow; /* use `specular` in place of `metallic` */
    float metallic;
    Vec3 specular;
    float smoothness;
    Vec3 emission; /* radiance, from the front face; from both if double-sided */
    AlphaMode alpha_mode;
    float alpha_cutoff;
    bool double_sided; /* else the camera culls back faces; both sides always block light */
    bool unlit;
    float normal_scale, occlusion_strength;
    TextureMap maps[MAP_COUNT];
    Track track; /* of its emission */
} Material;

/* Light grey, not metallic, half smooth, without a name or maps. */
Material material_default(void);

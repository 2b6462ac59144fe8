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
    float transmission; /* the share of the diffuse light that passes straight through instead */
    float ior;          /* this and the next two give material_dielectric_f0 */
    Vec3 specular_color;
    float specular_factor;
    Vec3 emission; /* radiance, from the front face; from both if double-sided */
    AlphaMode alpha_mode;
    float alpha_cutoff;
    bool double_sided; /* else the camera culls back faces; both sides always block light */
    bool unlit;
    bool is_glass_in_model; /* its transmission is a model file's, which version 1 ignored */
    float normal_scale, occlusion_strength;
    TextureMap maps[MAP_COUNT];
    Track track; /* of its emission */
} Material;

/* Light grey, not metallic, half smooth, without a name or maps. */
Material material_default(void);

/* What the non-metallic part mirrors head-on, as in KHR_materials_specular: 0.04 by default. */
static inline Vec3 material_dielectric_f0(const Material *material)
{
    const double amplitude = (material->ior - 1.0) / (material->ior + 1.0);
    const Vec3 f0 = vec3_scale(material->specular_color, (float)(amplitude * amplitude));
    return vec3_scale(vec3_min(f0, vec3_splat(1.0f)), material->specular_factor);
}

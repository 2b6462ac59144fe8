/* One material as an MTL file states it, and its translation into ours. */
#pragma once

#include "formats/builder.h"
#include "formats/obj/lines.h"

typedef struct {
    const char *name; /* NULL for no map; lives as long as the file's text */
    size_t line;
    float scale[3], offset[3], bump_scale;
    bool clamp;
} MtlMap;

/* A number that the file leaves out is NaN. */
typedef struct {
    Vec3 diffuse, specular, emission;
    float shininess, dissolve, transparency, roughness, metallic, illumination;
    MtlMap diffuse_map, emission_map, alpha_map, normal_map, bump_map;
} MtlMaterial;

MtlMaterial mtl_material_default(void);
/* Reads one statement. Those that are not supported are ignored. */
bool mtl_material_read(MtlMaterial *stated, const char *keyword, Lines *lines, Error *err);
/* Keeps the name that `out` has. A missing texture is only a warning. */
bool mtl_material_convert(const MtlMaterial *stated, SceneBuilder *builder, const char *model_path,
                          const char *mtl_path, Material *out, Error *err);

/* What the readers of a glTF's materials share. */
#pragma once

#include "formats/gltf/document.h"

/* From a textureInfo, which may be NULL. */
bool gltf_map(Gltf *gltf, const Json *info, TextureMap *map, Error *err);
/* Exporters write factors a little, or far, outside their range; viewers clamp them. */
bool gltf_fractions(const Json *value, size_t count, float *out, Error *err);

/* Transmission, volume, index of refraction and specular, once the base colour is read. A fault in
 * one of them costs only that extension, with a warning. */
bool gltf_dielectric(Gltf *gltf, const Json *json, Material *material, Error *err);
/* Gives each connected piece of the mesh a material with the mean of its transmissionTexture. */
bool gltf_split_glass(Gltf *gltf, Mesh *mesh, Error *err);

enum { GLASS_LEVELS = 16 };

/* A material that transmits light, before that is applied to it. */
struct GltfGlass {
    float factor;
    Vec3 albedo, attenuation;
    TextureMap map;
    Image thumbnail;                   /* of the map; without one there are no pixels */
    uint32_t levels[GLASS_LEVELS + 1]; /* by the map's mean: a scene material plus one, or 0 */
};

/* `share` is the map's value. */
void glass_apply(const GltfGlass *glass, float share, Material *material);

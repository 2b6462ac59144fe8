/* A scene's materials and their mipmapped textures, on a device. */
#pragma once

#include "device/buffer.h"
#include "scene/scene.h"

/* The opacity map of an alpha mask counts as one more kind of map. */
enum { MAP_OPACITY = MAP_COUNT, ALL_MAP_KINDS = (2 << MAP_OPACITY) - 1 };

/* A material as one user of it wants it. */
typedef struct {
    const Material *material;
    Vec3 emission;      /* in place of the material's */
    unsigned map_kinds; /* bit 1 << MapKind for each kind that is wanted */
} MaterialUse;

static inline bool material_uses_map(const MaterialUse *use, int kind)
{
    return (use->map_kinds >> kind & 1) && use->material->maps[kind].image != NO_IMAGE;
}

/* Whether light passes it. Nothing passes a metal, whatever its `transmission` says. */
static inline bool material_is_glass(const Material *material)
{
    const bool is_metal = !material->specular_workflow && material->metallic >= 1.0f &&
                          material->maps[MAP_METALLIC_ROUGHNESS].image == NO_IMAGE;
    return material->transmission > 0.0f && !is_metal && !material->unlit;
}

/* Whether what lies behind it shows through, so that a frame draws it as a layer. */
static inline bool material_is_blended(const Material *material)
{
    return material->alpha_mode == ALPHA_BLEND || material_is_glass(material);
}

/* One per scene material, with its own emission. The caller frees them; NULL on failure. */
MaterialUse *material_uses(const Scene *scene, unsigned map_kinds, Error *err);

typedef struct {
    const MaterialUse *uses;
    const bool *used; /* by some triangle; the others' maps are left out */
    size_t count;
    const SceneImage *images;
} MaterialSet;

/* Makes a GpuMaterial for each, and the texels that common/texture.h samples. The caller frees both
 * buffers, after a failure too. */
bool materials_upload(Device *device, const MaterialSet *set, Buffer *materials, Buffer *texels,
                      Error *err);
/* The same for all of a scene's materials as they are. */
bool materials_upload_scene(Device *device, const Scene *scene, Buffer *materials, Buffer *texels,
                            Error *err);

bool material_set_emission(Device *device, const Buffer *materials, size_t index, Vec3 emission,
                           Error *err);

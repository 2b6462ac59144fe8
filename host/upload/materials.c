#include "upload/materials.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "upload/mipmaps.h"
#include "upload/opacity_map.h"

#include <string.h>

typedef enum { CHAIN_LINEAR, CHAIN_SRGB, CHAIN_OPACITY } ChainKind;

/* An image under one wrapping, as mipmaps or as an opacity map. Maps that agree on those
 * share it. */
typedef struct {
    const Image *image;
    ChainKind kind;
    float threshold; /* of the opacity map */
    GpuMap map;
    size_t length;
} Chain;

typedef struct {
    Device *device;
    const MaterialSet *set;
    GpuMaterial *materials;
    Chain *chains;
    size_t chain_count, texel_count;
    Buffer *texels;
} Upload;

static GpuMaterial material_to_gpu(const MaterialUse *use)
{
    const Material *material = use->material;
    GpuMaterial gpu = {
        .alpha = material->alpha,
        .metallic = material->metallic,
        .smoothness = material->smoothness,
        .dielectric_f90 = material->ior > 1.0f ? material->specular_factor : 0.0f,
        .transmission = material_is_glass(material) ? material->transmission : 0.0f,
        .specular_workflow = material->specular_workflow,
        .double_sided = material->double_sided,
        .unlit = material->unlit,
        .alpha_mode = material->alpha_mode,
        .alpha_cutoff = material->alpha_cutoff,
        .opacity_map_start = NO_OPACITY_MAP,
        .normal_scale = material->normal_scale,
        .occlusion_strength = material->occlusion_strength,
    };
    vec3_store(material->albedo, gpu.albedo);
    vec3_store(material->specular, gpu.specular);
    vec3_store(material_dielectric_f0(material), gpu.dielectric_f0);
    vec3_store(use->emission, gpu.emission);
    return gpu;
}

static const Chain *chain_for(Upload *upload, const TextureMap *map, ChainKind kind,
                              float threshold)
{
    const Image *image = &upload->set->images[map->image].bytes;
    for (size_t i = 0; i < upload->chain_count; i++) {
        const Chain *chain = &upload->chains[i];
        if (chain->image == image && chain->kind == kind && chain->threshold == threshold &&
            chain->map.wrap_u == (int)map->wrap_u && chain->map.wrap_v == (int)map->wrap_v)
            return chain;
    }
    Chain *chain = &upload->chains[upload->chain_count++];
    *chain = (Chain){image, kind, threshold, {.wrap_u = map->wrap_u, .wrap_v = map->wrap_v}, 0};
    chain->length = mipmaps_lay_out(image, upload->texel_count, &chain->map);
    if (kind == CHAIN_OPACITY)
        chain->length = opacity_map_word_count(image);
    upload->texel_count += chain->length;
    return chain;
}

static GpuMap map_to_gpu(Upload *upload, const TextureMap *map, MapKind kind)
{
    const bool is_color = kind == MAP_ALBEDO || kind == MAP_EMISSION;
    GpuMap gpu = chain_for(upload, map, is_color ? CHAIN_SRGB : CHAIN_LINEAR, 0.0f)->map;
    gpu.nearest = map->nearest;
    gpu.uv_set = map->uv_set;
    memcpy(gpu.uv_matrix, map->uv_matrix, sizeof gpu.uv_matrix);
    for (int row = 0; row < 2; row++)
        for (int column = 0; column < 3; column++)
            gpu.has_uv_matrix |= map->uv_matrix[row][column] != (float)(row == column);
    return gpu;
}

static bool sampled_alike(const GpuMap *a, const GpuMap *b)
{
    bool alike = a->level_count > 0 && a->width == b->width && a->height == b->height &&
                 a->wrap_u == b->wrap_u && a->wrap_v == b->wrap_v && a->nearest == b->nearest &&
                 a->uv_set == b->uv_set;
    for (int i = 0; i < 6; i++)
        alike &= a->uv_matrix[i / 3][i % 3] == b->uv_matrix[i / 3][i % 3];
    return alike;
}

static unsigned opacity_map_start(Upload *upload, const Material *material)
{
    const TextureMap *map = &material->maps[MAP_ALBEDO];
    const float threshold = material->alpha_cutoff / material->alpha;
    if (material->alpha_mode != ALPHA_MASK || map->image < 0 || !(threshold > 0.0f) ||
        material_is_glass(material))
        return NO_OPACITY_MAP;
    return chain_for(upload, map, CHAIN_OPACITY, threshold)->map.level_start[0];
}

static void plan_material(Upload *upload, MaterialUse use, GpuMaterial *gpu)
{
    const Material *material = use.material;
    *gpu = material_to_gpu(&use);
    for (int kind = 0; kind < MAP_COUNT; kind++)
        if (material_uses_map(&use, kind))
            gpu->maps[kind] = map_to_gpu(upload, &material->maps[kind], kind);
    if (use.map_kinds >> MAP_OPACITY & 1)
        gpu->opacity_map_start = opacity_map_start(upload, material);
    for (int kind = MAP_COUNT - 2; kind >= 0; kind--)
        if (sampled_alike(&gpu->maps[kind], &gpu->maps[kind + 1]))
            gpu->maps[kind].same_layout_count = 1 + gpu->maps[kind + 1].same_layout_count;
}

static bool plan_materials(Upload *upload, Error *err)
{
    for (size_t i = 0; i < upload->set->count; i++) {
        MaterialUse use = upload->set->uses[i];
        use.map_kinds = upload->set->used[i] ? use.map_kinds : 0;
        plan_material(upload, use, &upload->materials[i]);
    }
    return upload->texel_count <= UINT32_MAX ||
           error_set(err, "the textures have %zu texels with their mipmaps; the limit is %u",
                     upload->texel_count, UINT32_MAX);
}

static bool write_chain(void *context, size_t index, Error *err)
{
    const Upload *upload = context;
    const Chain *chain = &upload->chains[index];
    uint32_t *texels;
    if (!ALLOCATE(texels, chain->length, err))
        return false;
    if (chain->kind == CHAIN_OPACITY)
        opacity_map_build(chain->image, &chain->map, chain->threshold, texels);
    const bool ok =
        (chain->kind == CHAIN_OPACITY ||
         mipmaps_build(chain->image, &chain->map, chain->kind == CHAIN_SRGB, texels, err)) &&
        buffer_write(upload->device, upload->texels, chain->map.level_start[0] * sizeof *texels,
                     chain->length * sizeof *texels, texels, err);
    free(texels);
    return ok;
}

MaterialUse *material_uses(const Scene *scene, unsigned map_kinds, Error *err)
{
    MaterialUse *uses = memory_array(scene->material_count, sizeof *uses, err);
    for (size_t i = 0; uses && i < scene->material_count; i++)
        uses[i] = (MaterialUse){&scene->materials[i], scene->materials[i].emission, map_kinds};
    return uses;
}

bool materials_upload(Device *device, const MaterialSet *set, Buffer *materials, Buffer *texels,
                      Error *err)
{
    Upload upload = {.device = device, .set = set, .texels = texels};
    const bool ok = ALLOCATE(upload.materials, set->count, err) &&
                    ALLOCATE(upload.chains, set->count * (MAP_COUNT + 1), err) &&
                    plan_materials(&upload, err) &&
                    buffer_create(device, "materials", set->count * sizeof(GpuMaterial),
                                  upload.materials, materials, err) &&
                    buffer_create(device, "textures", upload.texel_count * sizeof(uint32_t), NULL,
                                  texels, err) &&
                    parallel_for(upload.chain_count, write_chain, &upload, err);
    free(upload.materials);
    free(upload.chains);
    return ok;
}

bool materials_upload_scene(Device *device, const Scene *scene, Buffer *materials, Buffer *texels,
                            Error *err)
{
    MaterialUse *uses = material_uses(scene, ALL_MAP_KINDS, err);
    bool *used = uses ? scene_used_materials(scene, err) : NULL;
    const bool ok =
        used &&
        materials_upload(device, &(MaterialSet){uses, used, scene->material_count, scene->images},
                         materials, texels, err);
    free(uses);
    free(used);
    return ok;
}

bool material_set_emission(Device *device, const Buffer *materials, size_t index, Vec3 emission,
                           Error *err)
{
    return buffer_write(device, materials,
                        index * sizeof(GpuMaterial) + offsetof(GpuMaterial, emission),
                        sizeof emission, &emission, err);
}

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
    const Scene *scene;
    GpuMaterial *materials;
    Chain *chains;
    size_t chain_count, texel_count;
    Buffer *texels;
} Upload;

static GpuMaterial material_to_gpu(const Material *material)
{
    GpuMaterial gpu = {
        .alpha = material->alpha,
        .metallic = material->metallic,
        .smoothness = material->smoothness,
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
    vec3_store(material->emission, gpu.emission);
    return gpu;
}

static const Chain *chain_for(Upload *upload, const TextureMap *map, ChainKind kind,
                              float threshold)
{
    const Image *image = &upload->scene->images[map->image].bytes;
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
    if (material->alpha_mode != ALPHA_MASK || map->image < 0 || !(threshold > 0.0f))
        return NO_OPACITY_MAP;
    return chain_for(upload, map, CHAIN_OPACITY, threshold)->map.level_start[0];
}

static void plan_material(Upload *upload, const Material *material, unsigned map_kinds,
                          GpuMaterial *gpu)
{
    *gpu = material_to_gpu(material);
    for (int kind = 0; kind < MAP_COUNT; kind++)
        if ((map_kinds >> kind & 1) && material->maps[kind].image >= 0)
            gpu->maps[kind] = map_to_gpu(upload, &material->maps[kind], kind);
    if (map_kinds >> MAP_OPACITY & 1)
        gpu->opacity_map_start = opacity_map_start(upload, material);
    for (int kind = MAP_COUNT - 2; kind >= 0; kind--)
        if (sampled_alike(&gpu->maps[kind], &gpu->maps[kind + 1]))
            gpu->maps[kind].same_layout_count = 1 + gpu->maps[kind + 1].same_layout_count;
}

static bool plan_materials(Upload *upload, unsigned map_kinds, Error *err)
{
    const Scene *scene = upload->scene;
    bool *used = scene_used_materials(scene, err);
    if (!used)
        return false;
    for (size_t i = 0; i < scene->material_count; i++)
        plan_material(upload, &scene->materials[i], used[i] ? map_kinds : 0, &upload->materials[i]);
    free(used);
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

bool materials_upload(Device *device, const Scene *scene, unsigned map_kinds, DeviceMaterials *out,
                      Error *err)
{
    *out = (DeviceMaterials){0};
    Upload upload = {.device = device, .scene = scene, .texels = &out->texels};
    const bool ok = ALLOCATE(upload.materials, scene->material_count, err) &&
                    ALLOCATE(upload.chains, scene->material_count * (MAP_COUNT + 1), err) &&
                    plan_materials(&upload, map_kinds, err) &&
                    buffer_create(device, "materials", scene->material_count * sizeof(GpuMaterial),
                                  upload.materials, &out->materials, err) &&
                    buffer_create(device, "textures", upload.texel_count * sizeof(uint32_t), NULL,
                                  &out->texels, err) &&
                    parallel_for(upload.chain_count, write_chain, &upload, err);
    free(upload.materials);
    free(upload.chains);
    if (!ok)
        device_materials_free(out);
    return ok;
}

bool materials_pose(Device *device, const Scene *scene, const Material *posed,
                    const DeviceMaterials *materials, Error *err)
{
    bool ok = true;
    for (size_t i = 0; ok && i < scene->material_count; i++)
        ok = scene->materials[i].track.count == 0 ||
             buffer_write(device, &materials->materials,
                          i * sizeof(GpuMaterial) + offsetof(GpuMaterial, emission), sizeof(Vec3),
                          &posed[i].emission, err);
    return ok;
}

void device_materials_free(DeviceMaterials *materials)
{
    buffer_free(&materials->materials);
    buffer_free(&materials->texels);
}

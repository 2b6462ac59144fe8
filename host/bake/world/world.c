#include "bake/world/world.h"

#include "bake/world/emitters.h"
#include "bake/world/sky.h"
#include "bake/world/textures.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "upload/lights.h"

#include <stdio.h>
#include <string.h>

unsigned world_map_kinds(const Scene *scene)
{
    return 1u << MAP_ALBEDO | 1u << MAP_EMISSION |
           (scene->lighting.brdf == BRDF_STANDARD ? 1u << MAP_METALLIC_ROUGHNESS : 0);
}

GpuLight world_light(const Scene *scene, const LightRole *roles, size_t index)
{
    GpuLight light = light_to_gpu(&scene->lights[index], scene->lighting.profile, roles[index].mode,
                                  roles[index].channel);
    if (light.shadows != SHADOWS_NONE)
        light.shadows = SHADOWS_BAKED;
    return light;
}

static bool upload_lights(BakeWorld *world, const Scene *scene, const LightRole *roles, Error *err)
{
    GpuWorld *info = &world->info;
    if (!ALLOCATE(world->host_lights, scene->light_count, err))
        return false;
    for (int areas = 0; areas < 2; areas++) {
        info->punctual_count = info->light_count;
        for (size_t i = 0; i < scene->light_count; i++)
            if (roles[i].mode != LIGHT_REALTIME && (scene->lights[i].type == LIGHT_AREA) == areas)
                world->host_lights[info->light_count++] = world_light(scene, roles, i);
    }
    return buffer_create(world->device, "baked lights", info->light_count * sizeof(GpuLight),
                         world->host_lights, &world->lights, err);
}

static bool upload_triangles(BakeWorld *world, const StaticGeometry *geometry, Error *err)
{
    Device *device = world->device;
    const size_t count = geometry->count;
    return buffer_create(device, "static triangles", count * sizeof(GpuTriangle),
                         geometry->triangles, &world->triangles, err) &&
           buffer_create(device, "static texture coordinates", count * sizeof(GpuPaint),
                         geometry->paints, &world->paints, err) &&
           buffer_create(device, "lightmap coordinates", count * sizeof(GpuPatch),
                         geometry->patches, &world->patches, err);
}

typedef struct {
    BakeWorld *world;
    const Scene *scene;
    const LightRole *roles;
    const StaticGeometry *geometry;
    Bvh bvh;
} Making;

/* The top of the BVH is built on one core, so the uploads run beside it. */
static bool make_half(void *context, size_t half, Error *err)
{
    Making *m = context;
    if (half == 0)
        return bvh_build(m->geometry->shapes, m->geometry->count, m->world->bvh_width, &m->bvh,
                         err);
    return upload_triangles(m->world, m->geometry, err) &&
           upload_lights(m->world, m->scene, m->roles, err) &&
           world_upload_materials(m->world, m->scene, m->geometry, err) &&
           world_upload_sky(m->world, m->scene, err);
}

/* llvmpipe is a CPU that runs work-items side by side in its lanes, as a GPU does. */
static uint32_t native_bvh_width(const DeviceInfo *device)
{
    return device->type == DEVICE_GPU || strstr(device->name, "llvmpipe") ? 4 : 8;
}

/* GPU compilers inline the texture code into every ray, so there it pays to build without it where
 * a scene allows. A CPU keeps one program for all scenes. */
static void choose_build_options(BakeWorld *world, const Scene *scene,
                                 const StaticGeometry *geometry)
{
    bool has_maps = false, has_cutouts = false;
    for (size_t i = 0; i < geometry->count; i++) {
        const Material *material = &scene->materials[geometry->triangles[i].material];
        has_cutouts |= material->alpha_mode != ALPHA_OPAQUE;
        for (int kind = 0; kind < MAP_COUNT; kind++)
            has_maps |= (world_map_kinds(scene) >> kind & 1) && material->maps[kind].image >= 0;
    }
    if (world->bvh_width == 4)
        snprintf(world->build_options, sizeof world->build_options,
                 "-DBVH_WIDTH=4 -DHAS_MAPS=%d -DHAS_CUTOUTS=%d", has_maps, has_cutouts);
}

bool bake_world_create(Device *device, const Scene *scene, const LightRole *roles,
                       StaticGeometry *geometry, uint32_t bvh_width, BakeWorld *world, Error *err)
{
    *world =
        (BakeWorld){.device = device,
                    .bvh_width = bvh_width ? bvh_width : native_bvh_width(device_info(device)),
                    .info = {.brdf = scene->lighting.brdf, .profile = scene->lighting.profile}};
    choose_build_options(world, scene, geometry);
    Making making = {world, scene, roles, geometry, {0}};
    const bool ok = parallel_for(2, make_half, &making, err) &&
                    buffer_create(device, "the BVH", making.bvh.word_count * sizeof(uint32_t),
                                  making.bvh.words, &world->bvh, err);
    free(making.bvh.words);
    return ok && emitters_upload(world, geometry, err);
}

void bake_world_free(BakeWorld *world)
{
    Buffer *buffers[] = {&world->bvh,    &world->triangles, &world->paints, &world->patches,
                         &world->lights, &world->emitters,  &world->sky};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    device_materials_free(&world->materials);
    free(world->host_lights);
    *world = (BakeWorld){0};
}

void world_arguments(const BakeWorld *world, KernelArg args[WORLD_ARGUMENT_COUNT])
{
    const KernelArg all[WORLD_ARGUMENT_COUNT] = {ARG_VALUE(world->info),
                                                 ARG_BUFFER(world->bvh),
                                                 ARG_BUFFER(world->triangles),
                                                 ARG_BUFFER(world->paints),
                                                 ARG_BUFFER(world->patches),
                                                 ARG_BUFFER(world->materials.materials),
                                                 ARG_BUFFER(world->materials.texels),
                                                 ARG_BUFFER(world->lights),
                                                 ARG_BUFFER(world->emitters),
                                                 ARG_BUFFER(world->sky)};
    memcpy(args, all, sizeof all);
}

bool world_kernel(const BakeWorld *world, const char *file, const char *name, Kernel **kernel,
                  Error *err)
{
    const ProgramSpec program = {
        .file = file, .options = world->build_options[0] ? world->build_options : NULL, .lanes = 1};
    return kernel_get(world->device, &program, name, kernel, err);
}

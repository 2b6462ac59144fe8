#include "trace/scene.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "trace/emitters.h"
#include "trace/instancing.h"
#include "trace/sky.h"
#include "trace/textures.h"
#include "upload/patterns.h"

#include <stdio.h>
#include <string.h>

/* Appends the description's lights. For `bounced` light, each is times its indirect multiplier. */
static GpuLightList list_lights(TraceScene *scene, const TraceDesc *desc, uint32_t first,
                                bool bounced)
{
    GpuLightList list = {first, first, first};
    for (int areas = 0; areas < 2; areas++) {
        list.first_area = list.end;
        for (size_t i = 0; i < desc->light_count; i++) {
            const float scale = bounced ? desc->indirect[i] : 1.0f;
            if ((desc->lights[i].type == LIGHT_AREA) != areas || scale == 0.0f)
                continue;
            scene->indirect[list.end] = desc->indirect[i];
            GpuLight *light = &scene->lights[list.end++];
            *light = desc->lights[i];
            vec3_store(vec3_scale(vec3_load(light->color), scale), light->color);
        }
    }
    return list;
}

bool trace_scene_set_lights(TraceScene *scene, const TraceDesc *desc, Error *err)
{
    GpuTraceInfo *info = &scene->gpu.info;
    free(scene->lights);
    free(scene->indirect);
    scene->indirect = NULL;
    if (!ALLOCATE(scene->lights, 2 * desc->light_count, err) ||
        !ALLOCATE(scene->indirect, 2 * desc->light_count, err))
        return false;
    const GpuLightList direct = list_lights(scene, desc, 0, false);
    info->light_count = direct.end;
    info->punctual_count = direct.first_area;
    info->bounced_lights = list_lights(scene, desc, direct.end, true);
    return buffer_upload(scene->device, "the lights of rays",
                         info->bounced_lights.end * sizeof(GpuLight), scene->lights,
                         &scene->gpu.lights, err);
}

static bool upload_triangles(TraceScene *scene, Error *err)
{
    const TraceGeometry *g = &scene->geometry;
    return buffer_create(scene->device, "the triangles of rays",
                         g->triangle_count * sizeof *g->triangles, g->triangles,
                         &scene->gpu.triangles, err) &&
           buffer_create(scene->device, "triangle attributes",
                         g->triangle_count * sizeof *g->attributes, g->attributes,
                         &scene->gpu.attributes, err) &&
           buffer_create(scene->device, "lightmap coordinates",
                         g->lightmap_triangle_count * sizeof *g->lightmap_triangles,
                         g->lightmap_triangles, &scene->gpu.lightmap_triangles, err);
}

static bool upload_instances(TraceScene *scene, Error *err)
{
    const TraceGeometry *g = &scene->geometry;
    return buffer_upload(scene->device, "the instances of rays",
                         g->instance_count * sizeof *g->instances, g->instances,
                         &scene->gpu.instances, err);
}

static bool has_motion(const TraceDesc *desc)
{
    bool any = false;
    for (size_t i = 0; i < desc->instance_count; i++)
        any |= desc->instances[i].moves || desc->instances[i].deforms;
    return any;
}

typedef struct {
    TraceScene *scene;
    const TraceDesc *desc;
    const bool *used; /* by material */
} Build;

/* The top of a tree is built on one core, so the uploads run beside it. */
static bool build_half(void *context, size_t half, Error *err)
{
    const Build *b = context;
    TraceScene *scene = b->scene;
    if (half == 0)
        return trees_build(&scene->geometry, scene->bvh_width, &scene->trees, err);
    return upload_triangles(scene, err) && trace_scene_set_lights(scene, b->desc, err) &&
           patterns_upload(scene->device, b->desc->patterned, b->desc->patterned_count,
                           b->desc->images, &scene->gpu.patterns, err) &&
           trace_textures_upload(scene, b->desc, b->used, err) &&
           trace_sky_upload(scene, &b->desc->sky, err);
}

/* llvmpipe is a CPU that runs work-items side by side in its lanes, as a GPU does. */
static uint32_t native_bvh_width(const DeviceInfo *device)
{
    return device->type == DEVICE_GPU || strstr(device->name, "llvmpipe") ? 4 : 8;
}

/* NULL on failure. */
static bool *used_materials(const TraceDesc *desc, const TraceGeometry *g, Error *err)
{
    bool *used;
    if (!ALLOCATE(used, desc->material_count, err))
        return NULL;
    for (size_t i = 0; i < g->triangle_count; i++)
        used[g->triangles[i].material] = true;
    for (size_t i = 1; i < g->instance_count; i++)
        if (g->instances[i].material != OWN_MATERIALS)
            used[g->instances[i].material] = true;
    return used;
}

/* GPU compilers inline everything into every ray, so there it pays to build without what a scene
 * lacks. A CPU keeps one program for all scenes. */
static void choose_build_options(TraceScene *scene, const TraceDesc *desc, const bool *used)
{
    bool has_maps = false, has_cutouts = false, has_glass = false;
    for (size_t i = 0; i < desc->material_count; i++) {
        const MaterialUse *use = &desc->materials[i];
        has_cutouts |= used[i] && use->material->alpha_mode != ALPHA_OPAQUE;
        has_glass |= used[i] && material_is_glass(use->material);
        for (int kind = 0; kind < MAP_COUNT; kind++)
            has_maps |= used[i] && material_uses_map(use, kind);
    }
    if (scene->bvh_width == 4)
        snprintf(scene->build_options, sizeof scene->build_options,
                 "-DBVH_WIDTH=4 -DHAS_MAPS=%d -DHAS_CUTOUTS=%d -DHAS_GLASS=%d -DHAS_INSTANCES=%d",
                 has_maps, has_cutouts, has_glass, scene->geometry.mesh_count > 0);
}

bool trace_scene_create(Device *device, const TraceDesc *desc, TraceScene *scene, Error *err)
{
    *scene = (TraceScene){.device = device,
                          .bvh_width = desc->bvh_width ? desc->bvh_width
                                                       : native_bvh_width(device_info(device))};
    const TraceGeometry *g = &scene->geometry;
    bool *used =
        instancing_fits(device, desc, err) && trace_geometry_create(desc, &scene->geometry, err)
            ? used_materials(desc, g, err)
            : NULL;
    if (!used)
        return false;
    GpuTraceInfo *info = &scene->gpu.info;
    *info = (GpuTraceInfo){.brdf = desc->brdf,
                           .profile = desc->profile,
                           .flattened_count = (uint32_t)g->flattened_count,
                           .instance_count = (uint32_t)g->instance_count};
    choose_build_options(scene, desc, used);
    const bool ok = parallel_for(2, build_half, &(Build){scene, desc, used}, err) &&
                    trees_upload(device, &scene->trees, has_motion(desc) ? g->instance_count : 0,
                                 &scene->gpu.bvh, err);
    free(used);
    free(scene->trees.flattened.words);
    scene->trees.flattened.words = NULL;
    info->top_root = g->mesh_count > 0 ? scene->trees.top.first_row : 0;
    return ok && upload_instances(scene, err) && trace_emitters_upload(scene, desc, err);
}

bool trace_scene_move(TraceScene *scene, const TraceDesc *desc, Error *err)
{
    TraceGeometry *g = &scene->geometry;
    if (g->mesh_count == 0 || !has_motion(desc))
        return true;
    bool ok = trace_geometry_move(desc, g, err) &&
              trees_refit(scene->device, g, &scene->trees, &scene->gpu.bvh, err) &&
              upload_instances(scene, err);
    for (const InstancedMesh *mesh = g->meshes; ok && mesh < g->meshes + g->mesh_count; mesh++)
        ok = !mesh->deforms || buffer_write(scene->device, &scene->gpu.triangles,
                                            mesh->first_triangle * sizeof *g->triangles,
                                            mesh->triangle_count * sizeof *g->triangles,
                                            g->triangles + mesh->first_triangle, err);
    return ok;
}

bool trace_scene_set_emission(TraceScene *scene, const TraceDesc *desc, Error *err)
{
    bool ok = true;
    for (size_t i = 0; ok && i < desc->material_count; i++)
        ok = desc->materials[i].material->track.count == 0 ||
             material_set_emission(scene->device, &scene->gpu.materials, i,
                                   desc->materials[i].emission, err);
    return ok && trace_sky_upload(scene, &desc->sky, err) &&
           trace_emitters_upload(scene, desc, err);
}

void trace_scene_freeze(TraceScene *scene)
{
    trace_geometry_free(&scene->geometry);
    trees_free(&scene->trees);
}

void trace_scene_free(TraceScene *scene)
{
    trace_scene_freeze(scene);
    GROUP_FREE(TRACE_ARGUMENTS, scene->gpu);
    free(scene->lights);
    free(scene->indirect);
    *scene = (TraceScene){0};
}

ProgramSpec trace_program(const TraceScene *scene, const char *file)
{
    return (ProgramSpec){
        .file = file, .options = scene->build_options[0] ? scene->build_options : NULL, .lanes = 1};
}

bool trace_kernel(const TraceScene *scene, const char *file, const char *name, Kernel **kernel,
                  Error *err)
{
    const ProgramSpec program = trace_program(scene, file);
    return kernel_get(scene->device, &program, name, kernel, err);
}

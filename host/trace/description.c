#include "trace/description.h"

#include "base/memory.h"
#include "upload/lights.h"

/* Flattened triangles are the quicker to trace, and this many take about 150 MB. */
enum { MOST_COPIES = 1 << 18 };

unsigned trace_map_kinds(Brdf brdf)
{
    return 1u << MAP_ALBEDO | 1u << MAP_EMISSION |
           (brdf == BRDF_STANDARD ? 1u << MAP_METALLIC_ROUGHNESS : 0);
}

GpuLight trace_light(const Light *light, Profile profile, LightMode mode, int channel)
{
    GpuLight gpu = light_to_gpu(light, profile, mode, channel);
    if (gpu.shadows != SHADOWS_NONE)
        gpu.shadows = SHADOWS_BAKED;
    return gpu;
}

void trace_desc_add_light(TraceDesc *desc, const Light *light, LightMode mode, int channel)
{
    desc->indirect[desc->light_count] = light->indirect;
    desc->lights[desc->light_count++] = trace_light(light, desc->profile, mode, channel);
}

void trace_desc_set_emission(TraceDesc *desc, size_t material, Vec3 emission)
{
    MaterialUse *use = &desc->materials[material];
    use->emission = use->material->unlit ? (Vec3){0} : emission;
}

static bool list_materials(const Scene *scene, unsigned map_kinds, TraceDesc *desc, Error *err)
{
    desc->materials = material_uses(scene, map_kinds, err);
    for (size_t i = 0; desc->materials && i < scene->material_count; i++) {
        trace_desc_set_emission(desc, i, scene->materials[i].emission);
        if (material_is_glass(&scene->materials[i]))
            desc->materials[i].map_kinds |= GLASS_MAP_KINDS;
    }
    return desc->materials != NULL;
}

static bool make_room_for_lights(const Scene *scene, TraceDesc *desc, Error *err)
{
    const bool ok = ALLOCATE(desc->lights, scene->light_count, err) &&
                    ALLOCATE(desc->indirect, scene->light_count, err);
    for (size_t i = 0; ok && i < scene->light_count; i++)
        desc->indirect[i] = 1.0f;
    return ok;
}

static bool list_instances(const Scene *scene, bool is_posed, TraceDesc *desc, Error *err)
{
    bool *deforms; /* by mesh */
    if (!ALLOCATE(deforms, scene->mesh_count, err))
        return false;
    for (size_t i = 0; is_posed && i < scene->animation_count; i++)
        for (size_t k = 0; k < scene->animations[i].deformer_count; k++)
            deforms[scene->animations[i].deformers[k].mesh] = true;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        if (is_posed || instance->is_static)
            desc->instances[desc->instance_count++] =
                (TraceInstance){.mesh = instance->mesh,
                                .material = instance->material,
                                .transform = instance->transform,
                                .casts_shadows = instance->cast_shadows,
                                .receives_shadows = instance->receive_shadows,
                                .moves = instance_moves(scene, instance),
                                .deforms = deforms[instance->mesh]};
    }
    free(deforms);
    return true;
}

bool trace_describe(const Scene *scene, TraceSubject subject, TraceDesc *desc, Error *err)
{
    const Lighting *lighting = &scene->lighting;
    const bool is_posed = subject == TRACE_POSED;
    *desc = (TraceDesc){
        .meshes = scene->meshes,
        .images = scene->images,
        .patterned = scene->lights,
        .patterned_count = scene->light_count,
        .mesh_count = scene->mesh_count,
        .image_count = scene->image_count,
        .material_count = scene->material_count,
        .sky = {scene_sky_image(scene), lighting_sky_color(lighting), lighting->sky.rotation},
        .brdf = lighting->brdf,
        .profile = lighting->profile,
        .emission_changes = is_posed,
        .most_copies = MOST_COPIES};
    const unsigned map_kinds = trace_map_kinds(lighting->brdf) | (unsigned)is_posed << MAP_NORMAL;
    return list_materials(scene, map_kinds, desc, err) &&
           ALLOCATE(desc->instances, scene->instance_count, err) &&
           make_room_for_lights(scene, desc, err) && list_instances(scene, is_posed, desc, err);
}

void trace_desc_free(TraceDesc *desc)
{
    free(desc->instances);
    free(desc->materials);
    free(desc->lights);
    free(desc->indirect);
    *desc = (TraceDesc){0};
}

uint32_t stacked_atlas_row(const Unwrap *unwrap, size_t atlas)
{
    size_t row = 0;
    for (size_t i = 0; i < atlas; i++)
        row += round_up(unwrap->atlases[i].height, ATLAS_ALIGNMENT);
    return (uint32_t)row;
}

void trace_desc_add_lightmaps(TraceDesc *desc, const Scene *scene, const Unwrap *unwrap)
{
    TraceInstance *described = desc->instances;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Placement *placement = &unwrap->placements[i];
        if (!scene->instances[i].is_static)
            continue;
        if (placement->layout >= 0)
            described->lightmap = (TraceLightmap){
                &unwrap->layouts[placement->layout], placement->scale_offset,
                unwrap->atlases[placement->atlas], stacked_atlas_row(unwrap, placement->atlas),
                unwrap->stats.texels_per_unit * scene->instances[i].lightmap_scale};
        described++;
    }
}

void trace_desc_pose(TraceDesc *desc, const Pose *pose)
{
    desc->meshes = pose->meshes;
    desc->sky.color = lighting_sky_color(&pose->lighting);
    for (size_t i = 0; i < desc->instance_count; i++)
        desc->instances[i].transform = pose->transforms[i];
    for (size_t i = 0; i < desc->material_count; i++)
        trace_desc_set_emission(desc, i, pose->materials[i].emission);
}

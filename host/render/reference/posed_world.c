#include "render/reference/posed_world.h"

#include "base/memory.h"

/* A bake leaves them out. */
static bool add_normal_maps(const Scene *scene, BakeWorld *world, Error *err)
{
    bool has_any = false;
    for (size_t i = 0; i < scene->material_count; i++)
        has_any |= scene->materials[i].maps[MAP_NORMAL].image >= 0;
    if (!has_any)
        return true;
    device_materials_free(&world->materials);
    return materials_upload(world->device, scene, world_map_kinds(scene) | 1u << MAP_NORMAL,
                            &world->materials, err);
}

bool posed_world_create(Device *device, const Scene *scene, const Pose *pose,
                        const LightRole *roles, BakeWorld *world, Error *err)
{
    *world = (BakeWorld){0};
    Scene frozen = *scene;
    frozen.lighting = pose->lighting;
    frozen.materials = pose->materials;
    frozen.lights = pose->lights;
    frozen.meshes = memory_copy(pose->meshes, scene->mesh_count, sizeof(Mesh), err);
    frozen.instances = memory_copy(scene->instances, scene->instance_count, sizeof(Instance), err);
    bool ok = frozen.meshes && frozen.instances;
    for (size_t i = 0; ok && i < scene->instance_count; i++) {
        frozen.instances[i].transform = pose->transforms[i];
        frozen.instances[i].is_static = true;
    }
    StaticGeometry geometry = {0};
    ok = ok && static_geometry_collect(&frozen, NULL, &geometry, err) &&
         bake_world_create(device, &frozen, roles, &geometry, 0, world, err) &&
         add_normal_maps(&frozen, world, err);
    static_geometry_free(&geometry);
    free(frozen.meshes);
    free(frozen.instances);
    return ok;
}

#include "render/world.h"

static bool upload_placement(Device *device, World *world, Error *err)
{
    return geometry_upload_instances(device, &world->geometry, err) &&
           probe_volumes_upload(device, &world->probes, err);
}

bool world_create(Device *device, const Scene *scene, const Bake *bake, World *world, Error *err)
{
    *world = (World){0};
    const bool relights = scene->lighting.realtime_gi;
    const ProbeSet *probes = relights ? &world->relighter.probes.sum : &bake->probes;
    return geometry_create(device, scene, &world->geometry, err) &&
           lightmaps_upload(device, bake, &world->geometry, &world->lightmaps, err) &&
           (!relights || relighter_create(device, scene, bake, &world->relighter, err)) &&
           probe_volumes_create(probes, light_plan_mask_count(scene, bake->roles), &world->geometry,
                                &world->probes, err) &&
           back_probes_create(device, probes, world->probes.mask_count, &world->geometry,
                              &world->backs, err) &&
           geometry_upload_clusters(device, &world->geometry, err) &&
           upload_placement(device, world, err);
}

bool world_move(Device *device, World *world, const Pose *pose, Error *err)
{
    Geometry *geometry = &world->geometry;
    for (size_t i = 0; i < pose->deformed_count; i++)
        if (!geometry_reshape(device, geometry, (size_t)(pose->deformed[i] - pose->meshes),
                              pose->deformed[i], err))
            return false;
    bool moved = false;
    for (size_t i = 0; i < geometry->scene->instance_count; i++)
        if (geometry->placed[i].motion == MOTION_MOVING) {
            geometry_place(geometry, i, &pose->transforms[i]);
            probe_volumes_follow(&world->probes, geometry, i);
            moved = true;
        }
    return (!moved || upload_placement(device, world, err)) &&
           geometry_pose_materials(device, geometry, pose->materials, err);
}

bool world_relight(Device *device, World *world, const Pose *pose, Error *err)
{
    bool changed;
    const Bounds probed = world->backs_are_relit || world->shows_probes
                              ? bounds_everywhere()
                              : probe_volumes_bounds(&world->geometry);
    if (!relighter_update(&world->relighter, pose, probed, &changed, err))
        return false;
    for (size_t i = 0; changed && i < world->geometry.scene->instance_count; i++)
        probe_volumes_follow(&world->probes, &world->geometry, i);
    return !changed ||
           (probe_volumes_upload(device, &world->probes, err) &&
            (!world->backs_are_relit || back_probes_upload(device, &world->backs, err)));
}

bool world_missed_backs(Device *device, World *world, bool *missed, Error *err)
{
    *missed = false;
    if (!world->relighter.scene || world->backs_are_relit)
        return true;
    if (!back_probes_were_used(device, &world->backs, missed, err))
        return false;
    if (*missed) {
        world->backs_are_relit = true;
        world->relighter.inputs = (Hash){0};
    }
    return true;
}

void world_free(World *world)
{
    back_probes_free(&world->backs);
    probe_volumes_free(&world->probes);
    relighter_free(&world->relighter);
    device_lightmaps_free(&world->lightmaps);
    geometry_free(&world->geometry);
}

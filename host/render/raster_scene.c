#include "render/raster_scene.h"

#include "render/reflection_probes.h"

static bool upload_placement(Device *device, RasterScene *raster, Error *err)
{
    return geometry_upload_instances(device, &raster->geometry, err) &&
           probe_volumes_upload(device, &raster->probes, &raster->baked.probes, err);
}

bool raster_scene_create(Device *device, const Scene *scene, const Bake *bake, bool is_traced,
                         RasterScene *raster, Error *err)
{
    const BakedReflections *reflections = &bake->reflections;
    *raster = (RasterScene){.reflections = reflections, .backs_are_relit = is_traced};
    const bool relights = scene->lighting.realtime_gi;
    const ProbeSet *probes = relights ? &raster->relighter.probes.sum : &bake->probes;
    return geometry_create(device, scene, &raster->geometry, err) &&
           lightmaps_upload(device, bake, &raster->geometry, &raster->baked, err) &&
           (!relights || relighter_create(device, scene, bake, &raster->relighter, err)) &&
           probe_volumes_create(probes, light_plan_mask_count(scene, bake->roles),
                                &raster->geometry, &raster->probes, err) &&
           back_probes_create(device, probes, raster->probes.mask_count, &raster->geometry,
                              is_traced, &raster->baked, &raster->backs, err) &&
           geometry_upload_clusters(device, &raster->geometry, err) &&
           upload_placement(device, raster, err) &&
           buffer_create(device, "the images of reflection probes",
                         reflections->texel_count * sizeof(uint32_t), reflections->texels,
                         &raster->baked.reflection_texels, err) &&
           reflection_probes_upload(device, reflections->probes, reflections->probe_count, NULL,
                                    &raster->baked, err);
}

bool raster_scene_move(Device *device, RasterScene *raster, const Pose *pose, Error *err)
{
    Geometry *geometry = &raster->geometry;
    for (size_t i = 0; i < pose->deformed_count; i++)
        if (!geometry_reshape(device, geometry, (size_t)(pose->deformed[i] - pose->meshes),
                              pose->deformed[i], err))
            return false;
    bool moved = false;
    for (size_t i = 0; i < geometry->scene->instance_count; i++)
        if (geometry->placed[i].motion == MOTION_MOVING) {
            geometry_place(geometry, i, &pose->transforms[i]);
            probe_volumes_follow(&raster->probes, geometry, i);
            moved = true;
        }
    return (!moved || upload_placement(device, raster, err)) &&
           geometry_pose_materials(device, geometry, pose->materials, err);
}

bool raster_scene_relight(Device *device, RasterScene *raster, const Pose *pose, Error *err)
{
    bool changed;
    const Bounds probed = raster->backs_are_relit || raster->shows_probes
                              ? bounds_everywhere()
                              : bounds_union(probe_volumes_bounds(&raster->geometry),
                                             reflection_probes_bounds(raster->reflections));
    if (!relighter_update(&raster->relighter, pose, probed, &changed, err))
        return false;
    raster->baked.realtime_texels = raster->relighter.lightmap;
    for (size_t i = 0; changed && i < raster->geometry.scene->instance_count; i++)
        probe_volumes_follow(&raster->probes, &raster->geometry, i);
    return !changed ||
           (probe_volumes_upload(device, &raster->probes, &raster->baked.probes, err) &&
            reflection_probes_upload(device, raster->reflections->probes,
                                     raster->reflections->probe_count, raster->probes.probes,
                                     &raster->baked, err) &&
            (!raster->backs_are_relit || back_probes_upload(device, &raster->backs, err)));
}

bool raster_scene_missed_backs(Device *device, RasterScene *raster, bool *missed, Error *err)
{
    *missed = false;
    if (!raster->relighter.scene || raster->backs_are_relit)
        return true;
    if (!back_probes_were_used(device, &raster->backs, missed, err))
        return false;
    if (*missed) {
        raster->backs_are_relit = true;
        raster->relighter.inputs = (Hash){0};
    }
    return true;
}

void raster_scene_free(RasterScene *raster)
{
    back_probes_free(&raster->backs);
    probe_volumes_free(&raster->probes);
    relighter_free(&raster->relighter);
    raster->baked.realtime_texels = (Buffer){0};
    GROUP_FREE(BAKED_ARGUMENTS, raster->baked);
    geometry_free(&raster->geometry);
}

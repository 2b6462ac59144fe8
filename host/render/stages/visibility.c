/* Visibility buffers, of the opaque frame and of each blended layer. */
#include "render/bicubic/bicubic.h"
#include "render/stages/stages.h"

bool visibility_reserve(const Renderer *r, size_t count, Visibility *visibility, Error *err)
{
    const ProgramSpec program = surface_program(r, "shade/more_masks.cl");
    const size_t bytes = count * sizeof(uint32_t);
    const size_t mask_count = light_plan_mask_count(r->scene, r->bake->roles);
    return buffer_reserve(r->device, "depth", bytes, &visibility->depths, err) &&
           buffer_reserve(r->device, "triangle ids", bytes, &visibility->ids, err) &&
           (mask_count == 1 || (buffer_reserve(r->device, "further masks", (mask_count - 1) * bytes,
                                               &visibility->more_masks, err) &&
                                kernel_get(r->device, &program, "fill_more_masks",
                                           &visibility->fill_more_masks, err)));
}

bool visibility_fill_masks(const Renderer *r, const Visibility *visibility, Error *err)
{
    const ProbeVolumes *probes = &r->raster.probes;
    return !visibility->fill_more_masks ||
           LAUNCH_RUNS(visibility->fill_more_masks, r->device, r->shading.frame.extent, err,
                       ARG_BUFFER(r->shading.frame_buffers.frame),
                       ARG_BUFFER(r->shading.frame_buffers.positions),
                       ARG_GROUP(GEOMETRY_ARGUMENTS, r->raster.geometry.buffers),
                       ARG_GROUP(BAKED_ARGUMENTS, r->raster.baked),
                       ARG_GROUP(VISIBILITY_ARGUMENTS, *visibility), ARG_UINT(probes->mask_count),
                       ARG_UINT(probes->count), ARG_BUFFER(visibility->more_masks));
}

ShadowBuffers visibility_shadows(const Renderer *r, const Visibility *visibility)
{
    ShadowBuffers shadows = r->shadow_maps.buffers;
    shadows.more_masks = visibility->more_masks;
    return shadows;
}

RasterTarget visibility_target(const Renderer *r, const Visibility *visibility)
{
    const GpuExtent extent = r->film.sampled;
    const GpuWindow window = {.width = (int)round_up(extent.width, CELL_SIDE),
                              .height = (int)round_up(extent.height, CELL_SIDE)};
    return (RasterTarget){.window = window, .depths = visibility->depths, .ids = visibility->ids};
}

void visibility_free(Visibility *visibility)
{
    GROUP_FREE(VISIBILITY_ARGUMENTS, *visibility);
    buffer_free(&visibility->more_masks);
}

bool visibility_stage_create(Renderer *r, Error *err)
{
    return visibility_reserve(r, r->film.sampled.pixel_count, &r->visibility, err) &&
           raster_scene_create(r->device, r->scene, r->bake, traces_reflections(r), &r->raster,
                               err) &&
           (!r->options.fine_filters ||
            bicubic_upload(r->device, r->bake, &r->raster.geometry, &r->raster.baked, err)) &&
           rasteriser_create_multisampled(r->device, &r->raster.geometry, PASS_VISIBILITY,
                                          r->coverage_samples, &r->rasteriser, err);
}

/* The blended draws are listed here too, since the shadow maps must cover them. */
bool visibility_stage_draw(Renderer *r, Error *err)
{
    const Geometry *geometry = &r->raster.geometry;
    if (!raster_scene_move(r->device, &r->raster, &r->pose, err))
        return false;
    r->camera =
        (ViewVolume){camera_viewpoint(&r->pose.camera),
                     camera_lens(&r->pose.camera, r->film.sampled.width, r->film.sampled.height)};
    r->projection = projection_of(&r->camera.viewpoint, &r->camera.lens);
    if (!draw_list_collect(&r->opaque, geometry, &r->projection, DRAW_OPAQUE, MOTION_ANY, err) ||
        (geometry->has_blended && !draw_list_collect(&r->blending.list, geometry, &r->projection,
                                                     DRAW_BLENDED, MOTION_ANY, err)))
        return false;
    const RasterTarget target =
        fragments_target(r, &r->multisampling.fragments, visibility_target(r, &r->visibility));
    return rasteriser_draw(&r->rasteriser, geometry, &r->projection, &r->opaque, &target, err);
}

void visibility_stage_free(Renderer *r)
{
    draw_list_free(&r->opaque);
    rasteriser_free(&r->rasteriser);
    raster_scene_free(&r->raster);
    visibility_free(&r->visibility);
}

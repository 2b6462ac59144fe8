/* Visibility buffers, of the opaque frame and of each blended layer. */
#include "render/pipeline.h"

bool visibility_create(const Renderer *renderer, Visibility *visibility, Error *err)
{
    const size_t bytes = (size_t)renderer->film.sampled.pixel_count * sizeof(uint32_t);
    const size_t mask_count = light_plan_mask_count(renderer->scene, renderer->bake->roles);
    return buffer_create(renderer->device, "depth", bytes, NULL, &visibility->depths, err) &&
           buffer_create(renderer->device, "triangle ids", bytes, NULL, &visibility->ids, err) &&
           (mask_count == 1 ||
            buffer_create(renderer->device, "further masks", (mask_count - 1) * bytes, NULL,
                          &visibility->more_masks, err));
}

bool visibility_fill_masks(const Renderer *renderer, const Visibility *visibility, Error *err)
{
    const ProbeVolumes *probes = &renderer->world.probes;
    return !renderer->fill_more_masks ||
           LAUNCH_RUNS(renderer->fill_more_masks, renderer->device, renderer->film.sampled, err,
                       ARG_BUFFER(renderer->shading.frame_buffer), WORLD_ARGS(&renderer->world),
                       ARG_BUFFER(visibility->depths), ARG_BUFFER(visibility->ids),
                       ARG_UINT(probes->mask_count), ARG_UINT(probes->count),
                       ARG_BUFFER(visibility->more_masks));
}

ShadowBuffers visibility_shadows(const Renderer *renderer, const Visibility *visibility)
{
    ShadowBuffers shadows = renderer->shadow_maps.buffers;
    shadows.more_masks = visibility->more_masks;
    return shadows;
}

RasterTarget visibility_target(const Renderer *renderer, const Visibility *visibility)
{
    const GpuExtent extent = renderer->film.sampled;
    const GpuWindow window = {.width = (int)round_up(extent.width, CELL_SIDE),
                              .height = (int)round_up(extent.height, CELL_SIDE)};
    return (RasterTarget){.window = window, .depths = visibility->depths, .ids = visibility->ids};
}

void visibility_free(Visibility *visibility)
{
    buffer_free(&visibility->depths);
    buffer_free(&visibility->ids);
    buffer_free(&visibility->more_masks);
}

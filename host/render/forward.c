/* Visibility buffers, and lighting straight from one. */
#include "render/pipeline.h"

bool visibility_create(const Renderer *renderer, Visibility *visibility, Error *err)
{
    const size_t bytes = (size_t)renderer->film.sampled.pixel_count * sizeof(uint32_t);
    return buffer_create(renderer->device, "depth", bytes, NULL, &visibility->depths, err) &&
           buffer_create(renderer->device, "triangle ids", bytes, NULL, &visibility->ids, err);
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
}

bool forward_shade(Renderer *renderer, const Visibility *visibility, const Buffer *drawn,
                   Error *err)
{
    Shading *shading = &renderer->shading;
    const Buffer marks = drawn ? *drawn : (Buffer){0};
    shading_limit_launches(shading, renderer->shade_forward);
    return shading_cull_lights(shading, &visibility->depths, err) &&
           LAUNCH_RUNS(renderer->shade_forward, renderer->device, renderer->film.sampled, err,
                       FRAME_ARGS(shading), WORLD_ARGS(&renderer->world),
                       LIGHT_ARGS(shading, &renderer->shadow_maps.buffers),
                       ARG_BUFFER(visibility->depths), ARG_BUFFER(visibility->ids),
                       ARG_BUFFER(renderer->film.colors), ARG_UINT(drawn != NULL),
                       ARG_BUFFER(marks));
}

/* Lighting straight from a visibility buffer. */
#include "render/pipeline.h"

bool forward_shade(Renderer *renderer, const Visibility *visibility, const Buffer *drawn,
                   Error *err)
{
    Shading *shading = &renderer->shading;
    const Buffer marks = drawn ? *drawn : (Buffer){0};
    const ShadowBuffers shadows = visibility_shadows(renderer, visibility);
    shading_limit_launches(shading, renderer->shade_forward);
    return visibility_fill_masks(renderer, visibility, err) &&
           shading_cull_lights(shading, &visibility->depths, err) &&
           LAUNCH_RUNS(renderer->shade_forward, renderer->device, renderer->film.sampled, err,
                       FRAME_ARGS(shading), WORLD_ARGS(&renderer->world),
                       LIGHT_ARGS(shading, &shadows), ARG_BUFFER(visibility->depths),
                       ARG_BUFFER(visibility->ids), ARG_BUFFER(renderer->film.colors),
                       ARG_UINT(drawn != NULL), ARG_BUFFER(marks));
}

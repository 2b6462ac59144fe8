/* Lighting straight from a visibility buffer. */
#include "render/stages/stages.h"

bool forward_stage_create(Renderer *r, Error *err)
{
    const ProgramSpec program = surface_program(r, "shade/forward.cl");
    return kernel_get(r->device, &program, "shade_forward", &r->shade_forward, err);
}

bool forward_stage_draw(Renderer *r, Error *err)
{
    return forward_shade(r, &r->visibility, &r->film.colors, NULL, err);
}

bool forward_shade(Renderer *r, const Visibility *visibility, const Buffer *colors,
                   const Buffer *drawn, Error *err)
{
    Shading *shading = &r->shading;
    const Buffer marks = drawn ? *drawn : (Buffer){0};
    const ShadowBuffers shadows = visibility_shadows(r, visibility);
    shading_limit_launches(shading, r->shade_forward);
    return visibility_fill_masks(r, visibility, err) &&
           shading_cull_lights(shading, &visibility->depths, err) &&
           LAUNCH_RUNS(r->shade_forward, r->device, shading->frame.extent, err,
                       ARG_GROUP(FRAME_ARGUMENTS, shading->frame_buffers),
                       ARG_GROUP(GEOMETRY_ARGUMENTS, r->raster.geometry.buffers),
                       ARG_GROUP(BAKED_ARGUMENTS, r->raster.baked),
                       ARG_GROUP(LIGHT_ARGUMENTS, shading->light_buffers),
                       ARG_GROUP(SHADOW_ARGUMENTS, shadows),
                       ARG_GROUP(VISIBILITY_ARGUMENTS, *visibility), ARG_BUFFER(*colors),
                       ARG_UINT(drawn != NULL), ARG_BUFFER(marks));
}

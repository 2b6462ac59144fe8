/* The deferred path: fills the G-buffer from the visibility buffer, then lights it. */
#include "render/stages/stages.h"

bool gbuffer_stage_create(Renderer *r, Error *err)
{
    const ProgramSpec program = surface_program(r, "shade/gbuffer.cl");
    const size_t plane_bytes = r->film.sampled.pixel_count * sizeof(uint32_t);
    return buffer_create(r->device, "the G-buffer",
                         PLANES_IN_MODE(r->scene->lighting.mode) * plane_bytes, NULL, &r->planes,
                         err) &&
           kernel_get(r->device, &program, "fill_gbuffer", &r->fill_gbuffer, err);
}

bool gbuffer_fill(Renderer *r, const Visibility *visibility, const Buffer *planes, Error *err)
{
    return LAUNCH_RUNS(r->fill_gbuffer, r->device, r->shading.frame.extent, err,
                       ARG_GROUP(FRAME_ARGUMENTS, r->shading.frame_buffers),
                       ARG_GROUP(GEOMETRY_ARGUMENTS, r->raster.geometry.buffers),
                       ARG_GROUP(BAKED_ARGUMENTS, r->raster.baked),
                       ARG_GROUP(VISIBILITY_ARGUMENTS, *visibility), ARG_BUFFER(*planes)) &&
           visibility_fill_masks(r, visibility, err);
}

bool gbuffer_stage_draw(Renderer *r, Error *err)
{
    return gbuffer_fill(r, &r->visibility, &r->planes, err);
}

void gbuffer_stage_free(Renderer *r) { buffer_free(&r->planes); }

bool deferred_stage_create(Renderer *r, Error *err)
{
    Kernel *kernel;
    return shading_deferred_kernel(&r->shading, &kernel, err);
}

bool deferred_shade(Renderer *r, const Visibility *visibility, const Buffer *planes,
                    const Buffer *colors, Error *err)
{
    const ShadowBuffers shadows = visibility_shadows(r, visibility);
    return shading_deferred(&r->shading, &shadows, &visibility->depths, planes, colors, err);
}

bool deferred_stage_draw(Renderer *r, Error *err)
{
    return deferred_shade(r, &r->visibility, &r->planes, &r->film.colors, err);
}

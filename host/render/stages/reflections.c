/* Traced reflections: finds the smooth pixels, traces them, and blurs the result by their lobes. */
#include "render/reflections/ray_batch.h"
#include "render/stages/stages.h"

enum { BLOCK_PIXELS = 16 };

bool traces_reflections(const Renderer *r)
{
    return !r->options.is_reference && uses_reflection_probes(&r->scene->lighting) &&
           r->scene->lighting.reflections == REFLECTIONS_TRACED;
}

bool reflection_stage_create(Renderer *r, Error *err)
{
    TracedReflections *t = &r->reflections;
    BakedBuffers *baked = &r->raster.baked;
    const uint32_t width = (uint32_t)round_up(r->film.sampled.width, CELL_SIDE),
                   height = (uint32_t)round_up(r->film.sampled.height, CELL_SIDE);
    const uint32_t stride = width + 2 * TRACED_MARGIN;
    baked->traced_layout =
        (GpuTracedLayout){width, height, stride, stride * (height + 2 * TRACED_MARGIN)};
    const ProgramSpec screen = surface_program(r, "reflect/screen.cl");
    if (!buffer_create(r->device, "traced reflections",
                       (size_t)baked->traced_layout.plane_size * TRACED_PLANES * sizeof(uint32_t),
                       NULL, &baked->traced, err) ||
        !lit_scene_describe(r->scene, TRACE_POSED, &t->lit, err) ||
        !trace_scene_create(r->device, &t->lit.desc, &t->lit.trace, err) ||
        !lit_scene_link(&t->lit, TRACE_POSED, &r->raster, err) ||
        !kernel_get(r->device, &screen, "fill_reflection_guides", &t->fill_guides, err) ||
        !kernel_get(r->device, &screen, "blur_reflections", &t->blur, err) ||
        !trace_kernel(&t->lit.trace, "reflect/traced.cl", "trace_reflections", &t->trace, err))
        return false;
    kernel_limit_launches(t->trace, RAYS_PER_LAUNCH / BLOCK_PIXELS);
    return true;
}

bool reflections_trace(Renderer *r, const Visibility *visibility, Error *err)
{
    if (!traces_reflections(r))
        return true;
    const TracedReflections *t = &r->reflections;
    const BakedBuffers *baked = &r->raster.baked;
    const GpuExtent extent = r->film.sampled;
    /* The passes take turns between two pairs of planes, and end in the first. */
    const uint32_t planes[] = {TRACED_LIGHT, TRACED_SPARE_LIGHT};
    bool ok = LAUNCH_RUNS(t->fill_guides, r->device, extent, err,
                          ARG_BUFFER(r->shading.frame_buffers.frame),
                          ARG_GROUP(GEOMETRY_ARGUMENTS, r->raster.geometry.buffers),
                          ARG_GROUP(BAKED_ARGUMENTS, *baked),
                          ARG_GROUP(VISIBILITY_ARGUMENTS, *visibility)) &&
              LAUNCH(t->trace, extent.pixel_count / BLOCK_PIXELS, 32, err,
                     ARG_LIT_SCENE(t->lit, r->raster, r->shading), ARG_BUFFER(visibility->ids),
                     ARG_UINT(planes[TRACED_FILTER_PASSES % 2]));
    /* The widest step goes first, so that the others smooth its grid away. */
    for (uint32_t pass = TRACED_FILTER_PASSES; ok && pass-- > 0;)
        ok = LAUNCH(t->blur, extent.pixel_count / device_info(r->device)->lanes, 128, err,
                    ARG_BUFFER(r->shading.frame_buffers.frame), ARG_BUFFER(baked->traced),
                    ARG_VALUE(baked->traced_layout), ARG_UINT(1u << pass),
                    ARG_UINT(planes[(pass + 1) % 2]), ARG_UINT(planes[pass % 2]));
    return ok;
}

bool reflection_stage_draw(Renderer *r, Error *err)
{
    LitScene *lit = &r->reflections.lit;
    trace_desc_pose(&lit->desc, &r->pose);
    return trace_scene_move(&lit->trace, &lit->desc, err) &&
           reflections_trace(r, &r->visibility, err);
}

void reflection_stage_free(Renderer *r) { lit_scene_free(&r->reflections.lit); }

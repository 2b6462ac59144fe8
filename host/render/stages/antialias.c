/* Multisampling: shades the fragments that the pixels' centres miss. */
#include "render/raster/smoothing.h"
#include "render/stages/stages.h"

#include <stdio.h>

bool antialias_stage_create(Renderer *r, Error *err)
{
    Multisampling *m = &r->multisampling;
    char options[32];
    snprintf(options, sizeof options, "-DCOVERAGE_SAMPLES=%u", r->coverage_samples);
    const ProgramSpec program = {.file = "shade/multisample.cl", .options = options};
    return smoothing_upload(r->device, &r->raster.geometry, &m->smoothing, err) &&
           fragments_create(r, &m->fragments, err) &&
           kernel_get(r->device, &program, "list_fragments", &m->list_fragments, err) &&
           kernel_get(r->device, &program, "resolve_fragments", &m->resolve_fragments, err);
}

/* All that the stages before this one do to the picture's opaque pixels. */
static bool shade_list(Renderer *r, const Fragments *f, Error *err)
{
    if (r->path.path == PATH_FORWARD)
        return forward_shade(r, &f->list, &f->colors, NULL, err);
    Buffer *planes = &r->multisampling.planes;
    const size_t words = PLANES_IN_MODE(r->scene->lighting.mode) * fragments_capacity(f);
    return buffer_reserve(r->device, "the G-buffer of edges", words * sizeof(uint32_t), planes,
                          err) &&
           gbuffer_fill(r, &f->list, planes, err) &&
           deferred_shade(r, &f->list, planes, &f->colors, err);
}

bool antialias_stage_draw(Renderer *r, Error *err)
{
    Fragments *f = &r->multisampling.fragments;
    return fragments_list(r, &r->rasteriser, f, err) &&
           (f->count == 0 ||
            (shading_select(&r->shading, f->extent, &f->positions, err) && shade_list(r, f, err) &&
             shading_select(&r->shading, r->film.sampled, NULL, err)));
}

bool resolve_stage_draw(Renderer *r, Error *err) { return fragments_resolve(r, NULL, err); }

void antialias_stage_free(Renderer *r)
{
    buffer_free(&r->multisampling.smoothing);
    buffer_free(&r->multisampling.planes);
    fragments_free(&r->multisampling.fragments);
}

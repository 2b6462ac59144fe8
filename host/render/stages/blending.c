/* Depth peeling. */
#include "base/memory.h"
#include "render/stages/stages.h"

/* Each layer is a pass over the frame, so this bounds its time. */
enum { MAX_LAYERS = 256 };

static size_t cell_count(const Renderer *r) { return r->film.sampled.pixel_count / CELL_PIXELS; }

bool blend_stage_create(Renderer *r, Error *err)
{
    Blending *b = &r->blending;
    return forward_stage_create(r, err) &&
           rasteriser_create_multisampled(r->device, &r->raster.geometry, PASS_PEEL,
                                          r->coverage_samples, &b->peeler, err) &&
           visibility_reserve(r, r->film.sampled.pixel_count, &b->layer, err) &&
           fragments_create(r, &b->fragments, err) &&
           buffer_create(r->device, "depth", b->layer.depths.bytes, NULL, &b->previous_depths,
                         err) &&
           buffer_create(r->device, "blended cells", cell_count(r) * sizeof(uint32_t), NULL,
                         &b->drawn, err) &&
           ALLOCATE(b->drawn_cells, cell_count(r), err);
}

/* Takes over the colours under the layer just peeled, and blends its listed fragments over theirs.
 * Its fragments then become the frame's. */
static bool blend_fragments(Renderer *r, Error *err)
{
    Blending *b = &r->blending;
    Fragments *f = &b->fragments;
    if (!fragments_list(r, &b->peeler, f, err) || !fragments_resolve(r, f, err))
        return false;
    const size_t marks = fragments_capacity(f) / CELL_PIXELS * sizeof(uint32_t);
    const bool ok =
        f->count == 0 || (buffer_reserve(r->device, "blended cells", marks, &b->drawn, err) &&
                          shading_select(&r->shading, f->extent, &f->positions, err) &&
                          forward_shade(r, &f->list, &f->colors, &b->drawn, err) &&
                          shading_select(&r->shading, r->film.sampled, NULL, err));
    const Fragments under = r->multisampling.fragments;
    r->multisampling.fragments = *f;
    *f = under;
    return ok;
}

static bool draw_layer(Renderer *r, const Buffer *behind, bool *drew, Error *err)
{
    Blending *b = &r->blending;
    RasterTarget target = fragments_target(r, &b->fragments, visibility_target(r, &b->layer));
    target.behind = *behind;
    target.samples_behind = r->multisampling.fragments.sample_depths;
    if (!rasteriser_draw(&b->peeler, &r->raster.geometry, &r->projection, &b->list, &target, err) ||
        !reflections_trace(r, &b->layer, err) ||
        (r->coverage_samples && !blend_fragments(r, err)) ||
        !buffer_fill(r->device, &b->drawn, 0, b->drawn.bytes, 0, err) ||
        !forward_shade(r, &b->layer, &r->film.colors, &b->drawn, err) ||
        !buffer_read(r->device, &b->drawn, 0, cell_count(r) * sizeof(uint32_t), b->drawn_cells,
                     err))
        return false;
    *drew = r->multisampling.fragments.count > 0;
    for (size_t i = 0; i < cell_count(r); i++)
        *drew |= b->drawn_cells[i] != 0;
    return true;
}

bool blend_stage_draw(Renderer *r, Error *err)
{
    Blending *b = &r->blending;
    bool drew = b->list.count > 0;
    for (int layer = 0; drew && layer <= MAX_LAYERS; layer++) {
        if (!draw_layer(r, layer ? &b->previous_depths : &r->visibility.depths, &drew, err))
            return false;
        const Buffer drawn_depths = b->layer.depths;
        b->layer.depths = b->previous_depths;
        b->previous_depths = drawn_depths;
    }
    if (drew && !b->has_warned)
        observer_warn(r->options.observer,
                      "more than %d blended surfaces lie over one pixel; the nearest are left out",
                      MAX_LAYERS);
    b->has_warned |= drew;
    return true;
}

void blend_stage_free(Renderer *r)
{
    Blending *blending = &r->blending;
    rasteriser_free(&blending->peeler);
    draw_list_free(&blending->list);
    visibility_free(&blending->layer);
    fragments_free(&blending->fragments);
    buffer_free(&blending->previous_depths);
    buffer_free(&blending->drawn);
    free(blending->drawn_cells);
}

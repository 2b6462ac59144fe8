#include "render/blending.h"

#include "base/memory.h"

enum { MAX_LAYERS = 256 };

static size_t cell_count(const Renderer *renderer)
{
    return renderer->film.sampled.pixel_count / CELL_PIXELS;
}

bool blending_create(Renderer *renderer, Error *err)
{
    Blending *b = &renderer->blending;
    return rasteriser_create(renderer->device, &renderer->world.geometry, PASS_PEEL, &b->peeler,
                             err) &&
           visibility_create(renderer, &b->layer, err) &&
           buffer_create(renderer->device, "depth", b->layer.depths.bytes, NULL,
                         &b->previous_depths, err) &&
           buffer_create(renderer->device, "blended cells", cell_count(renderer) * sizeof(uint32_t),
                         NULL, &b->drawn, err) &&
           ALLOCATE(b->drawn_cells, cell_count(renderer), err);
}

static bool draw_layer(Renderer *renderer, const Buffer *behind, bool *drew, Error *err)
{
    Blending *b = &renderer->blending;
    RasterTarget target = visibility_target(renderer, &b->layer);
    target.behind = *behind;
    if (!rasteriser_draw(&b->peeler, &renderer->world.geometry, &renderer->projection, &b->list,
                         &target, err) ||
        !buffer_fill(renderer->device, &b->drawn, 0, b->drawn.bytes, 0, err) ||
        !forward_shade(renderer, &b->layer, &b->drawn, err) ||
        !buffer_read(renderer->device, &b->drawn, 0, b->drawn.bytes, b->drawn_cells, err))
        return false;
    *drew = false;
    for (size_t i = 0; i < cell_count(renderer); i++)
        *drew |= b->drawn_cells[i] != 0;
    return true;
}

bool blending_draw(Renderer *renderer, Error *err)
{
    Blending *b = &renderer->blending;
    bool drew = b->list.count > 0;
    for (int layer = 0; drew && layer <= MAX_LAYERS; layer++) {
        if (!draw_layer(renderer, layer ? &b->previous_depths : &renderer->visibility.depths, &drew,
                        err))
            return false;
        const Buffer drawn_depths = b->layer.depths;
        b->layer.depths = b->previous_depths;
        b->previous_depths = drawn_depths;
    }
    if (drew && !b->has_warned)
        observer_warn(renderer->options.observer,
                      "more than %d blended surfaces lie over one pixel; the nearest are left out",
                      MAX_LAYERS);
    b->has_warned |= drew;
    return true;
}

void blending_free(Blending *blending)
{
    rasteriser_free(&blending->peeler);
    draw_list_free(&blending->list);
    visibility_free(&blending->layer);
    buffer_free(&blending->previous_depths);
    buffer_free(&blending->drawn);
    free(blending->drawn_cells);
}

#include "bench/readback.h"

#include "base/memory.h"

#include <float.h>
#include <string.h>

bool read_plane(const Renderer *renderer, const Buffer *buffer, size_t plane, void *words,
                Error *err)
{
    const GpuExtent extent = renderer->film.sampled;
    const size_t bytes = extent.pixel_count * sizeof(uint32_t);
    uint32_t *cells;
    const bool ok = ALLOCATE(cells, extent.pixel_count, err) &&
                    buffer_read(renderer->device, buffer, plane * bytes, bytes, cells, err);
    for (size_t y = 0; ok && y < extent.height; y++)
        for (size_t x = 0; x < extent.width; x++)
            memcpy((uint32_t *)words + y * extent.width + x,
                   &cells[PIXEL_INDEX(x, y, extent.cells_x)], sizeof *cells);
    free(cells);
    return ok;
}

bool read_shadow_map(const ShadowMaps *maps, size_t view, float *depths, Error *err)
{
    const size_t side = maps->slots[view].resolution;
    const GpuWindow window = maps->views[view].still;
    const size_t row_bytes = window.width * sizeof *depths;
    for (size_t i = 0; i < side * side; i++)
        depths[i] = -FLT_MAX;
    for (size_t y = 0; y < (size_t)window.height; y++)
        if (!buffer_read(maps->device, &maps->buffers.still,
                         (window.start + y * ROW_STRIDE(window.width)) * sizeof *depths, row_bytes,
                         depths + (window.y + y) * side + window.x, err))
            return false;
    return true;
}

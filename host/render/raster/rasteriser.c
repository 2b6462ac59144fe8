#include "render/raster/rasteriser.h"

#include <stdio.h>
#include <string.h>

/* A CPU's tile, with a depth and an id for each pixel, is 32 KB: about a core's first-level
 * cache. */
enum { CPU_TILE_WIDTH = 64, CPU_TILE_HEIGHT = 64, LEAST_SHARED_ITEMS = 32 };

static TileLayout tile_layout(const DeviceInfo *info, size_t group_limit)
{
    /* llvmpipe ends a work-item's loops after 65,535 iterations in all. */
    const bool limits_loops = strstr(info->name, "llvmpipe") != NULL;
    const bool has_large_tiles = info->type == DEVICE_CPU && !limits_loops;
    /* A GPU's watchdog limits a launch, so it takes 8,192 clusters at a time. */
    const uint32_t words = has_large_tiles ? UINT16_MAX : limits_loops ? 1 : 256;
    if (info->lanes == 1 && group_limit >= LEAST_SHARED_ITEMS)
        return (TileLayout){CELL_SIDE, CELL_SIDE,
                            group_limit >= CLUSTER_SIZE ? CLUSTER_SIZE : LEAST_SHARED_ITEMS, words};
    return (TileLayout){has_large_tiles ? CPU_TILE_WIDTH : CELL_SIDE,
                        has_large_tiles ? CPU_TILE_HEIGHT : CELL_SIDE, 1, words};
}

static bool build_kernels(Rasteriser *r, int pass, size_t group_limit, Error *err)
{
    r->layout = tile_layout(device_info(r->device), group_limit);
    char options[128];
    snprintf(
        options, sizeof options,
        "-DRASTER_PASS=%d -DCOVERAGE_SAMPLES=%u -DTILE_ITEMS=%u -DTILE_WIDTH=%u -DTILE_HEIGHT=%u",
        pass, r->coverage_samples, r->layout.items, r->layout.width, r->layout.height);
    const ProgramSpec program = {.file = "raster/raster.cl", .options = options};
    if (!kernel_get(r->device, &program, "draw_tiles", &r->draw_tiles, err))
        return false;
    /* A kernel may allow smaller groups than its device does. */
    if (kernel_max_group_size(r->draw_tiles) < r->layout.items)
        return build_kernels(r, pass, kernel_max_group_size(r->draw_tiles), err);
    return kernel_get(r->device, &program, "bound_triangles", &r->bound_triangles, err) &&
           kernel_get(r->device, &program, "bin_clusters", &r->bin_clusters, err);
}

bool rasteriser_create(Device *device, const Geometry *geometry, int pass, Rasteriser *rasteriser,
                       Error *err)
{
    return rasteriser_create_multisampled(device, geometry, pass, 0, rasteriser, err);
}

bool rasteriser_create_multisampled(Device *device, const Geometry *geometry, int pass,
                                    uint32_t coverage_samples, Rasteriser *rasteriser, Error *err)
{
    *rasteriser = (Rasteriser){.device = device, .coverage_samples = coverage_samples};
    const size_t draws = geometry->cluster_count;
    return build_kernels(rasteriser, pass, device_info(device)->max_group_size, err) &&
           buffer_create(device, "draws", draws * sizeof(GpuDraw), NULL, &rasteriser->draws, err) &&
           buffer_create(device, "triangle boxes", draws * CLUSTER_SIZE * 2 * sizeof(uint32_t),
                         NULL, &rasteriser->triangle_boxes, err) &&
           buffer_create(device, "cluster boxes", draws * 4 * sizeof(uint32_t), NULL,
                         &rasteriser->draw_boxes, err);
}

size_t rasteriser_tile_count(const Rasteriser *rasteriser, GpuWindow window)
{
    return divide_up((size_t)window.width, rasteriser->layout.width) *
           divide_up((size_t)window.height, rasteriser->layout.height);
}

static bool fill_bins(Rasteriser *r, const Geometry *geometry, GpuRaster raster,
                      const DrawList *list, Error *err)
{
    const size_t bin_bytes =
        (size_t)(raster.tiles_x + raster.tiles_y) * raster.bin_words * sizeof(uint32_t);
    const size_t groups = CLUSTER_SIZE / device_info(r->device)->lanes;
    return buffer_write(r->device, &r->draws, 0, list->count * sizeof(GpuDraw), list->draws, err) &&
           buffer_reserve(r->device, "bins", bin_bytes, &r->bins, err) &&
           buffer_fill(r->device, &r->bins, 0, bin_bytes, 0, err) &&
           LAUNCH(r->bound_triangles, list->count * groups, 128, err, ARG_VALUE(raster),
                  ARG_GROUP(GEOMETRY_ARGUMENTS, geometry->buffers), ARG_GROUP(BIN_ARGUMENTS, *r)) &&
           LAUNCH(r->bin_clusters, list->count, 64, err, ARG_VALUE(raster),
                  ARG_BUFFER(geometry->buffers.clusters), ARG_GROUP(BIN_ARGUMENTS, *r));
}

bool rasteriser_draw(Rasteriser *rasteriser, const Geometry *geometry, const GpuProjection *view,
                     const DrawList *list, const RasterTarget *target, Error *err)
{
    const TileLayout layout = rasteriser->layout;
    GpuRaster raster = {
        .projection = *view,
        .window = target->window,
        .pixel_size = 1.0f / vec3_length(vec3_load(view->x)),
        .tiles_x = (unsigned)divide_up((size_t)target->window.width, layout.width),
        .tiles_y = (unsigned)divide_up((size_t)target->window.height, layout.height),
        .draw_count = (unsigned)list->count,
        .light_is_mixed = target->light_is_mixed,
        .bin_words = (unsigned)divide_up(list->count, 32),
    };
    const Buffer *counts = &target->tile_fragments;
    if (!fill_bins(rasteriser, geometry, raster, list, err) ||
        (counts->bytes && !buffer_fill(rasteriser->device, counts, 0, counts->bytes, 0, err)))
        return false;
    do {
        raster.first_word = raster.end_word;
        raster.end_word =
            (unsigned)min_size(raster.first_word + layout.words_per_launch, raster.bin_words);
        if (!LAUNCH(rasteriser->draw_tiles, (size_t)raster.tiles_x * raster.tiles_y * layout.items,
                    layout.items, err, ARG_VALUE(raster),
                    ARG_GROUP(GEOMETRY_ARGUMENTS, geometry->buffers),
                    ARG_GROUP(BIN_ARGUMENTS, *rasteriser), ARG_GROUP(TARGET_ARGUMENTS, *target)))
            return false;
    } while (raster.end_word < raster.bin_words);
    return true;
}

void rasteriser_free(Rasteriser *rasteriser) { GROUP_FREE(BIN_ARGUMENTS, *rasteriser); }

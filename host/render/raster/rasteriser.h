/* Launches the binned rasteriser for one kind of pass. */
#pragma once

#include "render/raster/draw_list.h"

/* How the tile kernel divides its work on a device. */
typedef struct {
    uint32_t width, height;
    uint32_t items;            /* work-items that share a tile */
    uint32_t words_per_launch; /* of 32 draws; bounds the work of one launch */
} TileLayout;

typedef struct {
    Device *device;
    TileLayout layout;
    uint32_t coverage_samples;
    Kernel *bound_triangles, *bin_clusters, *draw_tiles;
    GROUP_FIELDS(BIN_ARGUMENTS)
} Rasteriser;

typedef struct {
    GpuWindow window;
    bool light_is_mixed; /* of a shadow pass */
    GROUP_FIELDS(TARGET_ARGUMENTS)
} RasterTarget;

/* `pass` is PASS_VISIBILITY, PASS_SHADOW or PASS_PEEL. */
bool rasteriser_create(Device *device, const Geometry *geometry, int pass, Rasteriser *rasteriser,
                       Error *err);

/* The same for multisampling, with 4 or 8 coverage samples; or 0 for the centre alone. */
bool rasteriser_create_multisampled(Device *device, const Geometry *geometry, int pass,
                                    uint32_t coverage_samples, Rasteriser *rasteriser, Error *err);

size_t rasteriser_tile_count(const Rasteriser *rasteriser, GpuWindow window);

/* Queues the drawing of every pixel of the target's window. */
bool rasteriser_draw(Rasteriser *rasteriser, const Geometry *geometry, const GpuProjection *view,
                     const DrawList *list, const RasterTarget *target, Error *err);

void rasteriser_free(Rasteriser *rasteriser);

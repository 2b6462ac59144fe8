/* The binned rasteriser: bound_triangles, bin_clusters, then draw_tiles. */

/* The host sets all of these; these values are for the linter. */
#ifndef RASTER_PASS
#define RASTER_PASS PASS_VISIBILITY
#endif
#ifndef COVERAGE_SAMPLES
#define COVERAGE_SAMPLES (RASTER_PASS == PASS_SHADOW ? 0 : 4)
#endif
#ifndef TILE_ITEMS
#define TILE_ITEMS (LANES == 1 ? 64 : 1) /* work-items to a tile */
#define TILE_WIDTH 16
#define TILE_HEIGHT 16
#endif

#include "raster/binning.h"

#if TILE_ITEMS > 1
#include "raster/tile_per_group.h"
#else
#include "raster/tile_per_item.h"
#endif

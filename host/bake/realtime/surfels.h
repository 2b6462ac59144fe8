/* Scatters surfels over every static surface, with a lightmap or without. */
#pragma once

#include "bake/world/geometry.h"
#include "realtime/gpu_transport.h"

/* Per triangle, about the size of a coarse texel there: `usual` times a power of two. */
bool surfels_choose_sizes(const StaticGeometry *geometry, float usual, float **sizes, Error *err);

/* One spot for each chart and facing in each cube of side `fineness` sizes. The caller frees them,
 * after a failure too. */
bool surfels_scatter(const StaticGeometry *geometry, const float *sizes, float fineness,
                     GpuSpot **spots, size_t *count, Error *err);

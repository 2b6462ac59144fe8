/* Scatters surfels over every static surface, with a lightmap or without. */
#pragma once

#include "realtime/gpu_transport.h"
#include "trace/geometry.h"

/* Per triangle, about the size of a coarse texel there: `usual` times a power of two. */
bool surfels_choose_sizes(const TraceGeometry *geometry, float usual, float **sizes, Error *err);

/* One place for each chart and facing in each cube of a grid. Place i gets the surfels 2i and 2i +
 * 1. The caller frees the places, after a failure too. */
typedef struct {
    GpuSurfelPlace *places;
    size_t count;
} SurfelList;

/* The cubes have the triangles' sizes. */
bool surfels_scatter(const TraceGeometry *geometry, const float *sizes, SurfelList *list,
                     Error *err);

/* A surfel is lit or shadowed as a whole, which shows most where many rays end. So this scatters
 * them again, and halves the cubes that most `links` lead to. */
bool surfels_refine(const TraceGeometry *geometry, const float *sizes, const uint32_t *links,
                    size_t link_count, SurfelList *list, Error *err);

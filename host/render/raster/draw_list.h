/* Frustum culling: the clusters that a view may see, sorted front to back. */
#pragma once

#include "common/gpu_raster.h"
#include "render/raster/geometry.h"

typedef enum { DRAW_OPAQUE, DRAW_BLENDED, DRAW_CASTERS } DrawKind;

typedef struct {
    GpuDraw *draws, *spare;
    size_t count;
    Bounds bounds; /* of the draws in the view: x and y in pixels, z as distance */
    bool has_blended;
} DrawList;

/* `motions` is a set of Motion. Pass a zeroed list at first; later calls reuse its memory. */
bool draw_list_collect(DrawList *list, const Geometry *geometry, const GpuProjection *view,
                       DrawKind kind, unsigned motions, Error *err);
void draw_list_free(DrawList *list);

bool view_may_see(const GpuProjection *view, Box box);
/* As DrawList.bounds, for a box that the view may see. */
Bounds view_bounds(const GpuProjection *view, Box box);

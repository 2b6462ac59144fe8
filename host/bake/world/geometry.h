/* The static instances as one list of world-space triangles. Those without area are left out. */
#pragma once

#include "bake/gpu_world.h"
#include "bake/world/bvh.h"
#include "unwrap/unwrap.h"

typedef struct {
    BvhTriangle *shapes;
    GpuTriangle *triangles;
    GpuPaint *paints;
    GpuPatch *patches;
    size_t count;
} StaticGeometry;

/* `unwrap` may be NULL, for rays without lightmaps. A zeroed or half-made one is safe to free. */
bool static_geometry_collect(const Scene *scene, const Unwrap *unwrap, StaticGeometry *geometry,
                             Error *err);
void static_geometry_free(StaticGeometry *geometry);

float triangle_area(const GpuTriangle *triangle);
/* `uv` weighs the two edges. */
Vec3 triangle_point(const GpuTriangle *triangle, const float uv[2]);

/* The row of the sheet at which an atlas starts; past the last atlas, the sheet's height. */
uint32_t sheet_row_of_atlas(const Unwrap *unwrap, size_t atlas);

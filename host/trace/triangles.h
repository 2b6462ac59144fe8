/* Converts a mesh's triangles to the form that rays read. */
#pragma once

#include "trace/geometry.h"

/* Of TRIANGLE_CUTOUT, TRIANGLE_GLASS and TRIANGLE_EMITS, those that the material calls for. */
uint32_t material_flags(const TraceDesc *desc, uint32_t material);

/* Converts the instance's triangles from `first` to before `end`, into the slots from `slot` on. A
 * mirroring transform swaps two corners, which keeps the front in front. Leaves the references
 * without their indices. */
void triangles_convert(const TraceDesc *desc, const TraceInstance *instance, size_t first,
                       size_t end, TraceGeometry *geometry, size_t slot);

/* Leaves `texel_size` for triangles_measure_texels. The instance's charts count from `first_chart`.
 */
GpuLightmapTriangle lightmap_triangle_of(const TraceInstance *instance, size_t triangle,
                                         size_t first_chart);

/* Gives each of `count` triangles its chart's texel size. They lie under `transform`, or as they
 * are for NULL. `atlas_scale` turns their coordinates into texels; their charts are below
 * `chart_end`. */
bool triangles_measure_texels(const GpuTriangle *triangles, const Transform *transform,
                              Vec2 atlas_scale, size_t count, size_t chart_end,
                              GpuLightmapTriangle *lightmap, Error *err);

float triangle_area(const GpuTriangle *triangle);

/* Fills the G-buffer from the visibility buffer. Pixels that show the sky are left as they were. */
#include "shade/gbuffer_planes.h"
#include "shade/material.h"

__kernel void fill_gbuffer(__global const GpuFrame *restrict frame,
                           __global const float *restrict sky_texels, GEOMETRY_PARAMETERS,
                           BAKED_PARAMETERS, __global const float *restrict depths,
                           __global const uint *restrict ids, __global uint *restrict planes)
{
    const Patch patch = OWN_PATCH(frame->extent);
    if (patch.index >= frame->extent.pixel_count)
        return;
    const PixelRay ray = pixel_ray(&frame->camera, patch);
    const Point point = point_at(&frame->camera, ray, LANES_AT(const real, depths, patch.index));
    if (!any_lane(point.covered))
        return;
    const Geometry geometry = GEOMETRY_FROM_PARAMETERS;
    const BakedData baked = BAKED_FROM_PARAMETERS;
    const Surface surface = resolve_surface(&geometry, &baked, frame, sky_texels,
                                            LANES_AT(const ureal, ids, patch.index), ray, &point);
    store_surface(planes, frame, patch.index, &surface);
}

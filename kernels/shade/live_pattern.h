/* A live light's cookie and IES profile on a run. */
#pragma once

#include "lighting/pattern.h"
#include "shade/receivers.h"

/* The side of a square with the area that a pixel covers, and so of the cookie's filter. It comes
 * from no neighbouring pixel, which may show another surface. */
INLINE real pixel_footprint(__global const GpuCamera *camera, const Receivers *r, uint i)
{
    const float width = sqrt(dot3f(FLOAT3(camera->per_x), FLOAT3(camera->per_x)));
    const real cosine =
        abs_real(dot3(r->surfaces[i].normal, towards_eye(camera, patch_of(r->run, i))));
    return width * (camera->perspective ? r->points[i].distance : 1.0f) *
           rsqrt_real(max_real(cosine, 0.01f));
}

/* Fills in the light's colour at the wanted pixels, and drops those where it is black. */
KERNEL_BODY void apply_pattern(__global const GpuPattern *patterns, __global const GpuLight *light,
                               __global const GpuCamera *camera, const Receivers *r,
                               PixelSet *wanted, real3 colors[RUN_PATCHES])
{
    PatchSet left = 0;
    FOR_PATCHES (i, wanted->patches) {
        colors[i] = mul3(LOAD3(light->color), light_pattern(patterns, light, r->points[i].position,
                                                            pixel_footprint(camera, r, i)));
        wanted->lanes[i] &= largest3(colors[i]) > 0.0f;
        left |= patch_if_any(i, wanted->lanes[i]);
    }
    wanted->patches = left;
}

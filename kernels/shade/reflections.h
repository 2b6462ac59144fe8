/* What a surface reflects of its surroundings. */
#pragma once

#include "lighting/reflection.h"
#include "shade/sky.h"
#include "shade/surface.h"

INLINE real3 reflected_sky(__global const GpuFrame *frame, __global const float *sky_texels,
                           const Surface *s, real3 to_eye, real3 received)
{
    if (frame->reflections == REFLECTIONS_NONE || frame->brdf == BRDF_LAMBERT)
        return splat3(0.0f);
    const real3 mirrored = sub3(scale3(s->normal, 2.0f * dot3(s->normal, to_eye)), to_eye);
    const real3 sky =
        sky_radiance(&frame->sky, sky_texels, mirrored, 1.0f - s->reflectance.smoothness);
    if (frame->reflections == REFLECTIONS_SKY)
        return sky;
    const real3 in_the_open = sky_radiance(&frame->sky, sky_texels, s->normal, 1.0f);
    return reflection_indoors(sky, in_the_open, received, s->reflectance);
}

/* The sky's radiance, sharp for the background and blurred for reflections. */
#pragma once

#include "common/arguments.h"
#include "common/gather.h"
#include "common/gpu_frame.h"
#include "common/maths.h"

typedef struct {
    GROUP_FIELDS(FRAME_ARGUMENTS)
} FrameInputs;

/* Texels are four floats. Columns wrap and rows clamp. */
INLINE real3 sky_level(__global const GpuSky *sky, __global const float *texels, real u, real v,
                       ureal level)
{
    const ureal start = gather_uint(sky->start, level);
    const ireal width = as_ireal(gather_uint(sky->width, level)),
                height = as_ireal(gather_uint(sky->height, level));
    const real x = u * to_real(width) + 0.5f, y = v * to_real(height) + 0.5f;
    const ireal right = to_ireal(x), below = to_ireal(y);
    const ureal x0 = as_ureal(right > 0 ? right - 1 : width - 1),
                x1 = as_ureal(right < width ? right : 0);
    const ureal y0 = start + as_ureal(max(below - 1, 0) * width),
                y1 = start + as_ureal(min(below, height - 1) * width);
    const real across = x - to_real(right);
    return xyz(
        lerp4(lerp4(gather_quad(texels, (y0 + x0) * 4), gather_quad(texels, (y0 + x1) * 4), across),
              lerp4(gather_quad(texels, (y1 + x0) * 4), gather_quad(texels, (y1 + x1) * 4), across),
              y - to_real(below)));
}

/* At a perceptual roughness of 1 this is also the open sky's irradiance over pi. */
INLINE real3 sky_radiance(__global const GpuSky *sky, __global const float *texels, real3 direction,
                          real roughness)
{
    if (!sky->has_image)
        return LOAD3(sky->ambient);
    real u = atan2_real(direction.x, -direction.z) * (0.5f * M_1_PI_F) + 0.5f + sky->turn;
    u = saturate(u - floor_real(u));
    const real v = saturate(
        atan2_real(sqrt(square(direction.x) + square(direction.z)), direction.y) * M_1_PI_F);
    const real blur = saturate(roughness) * (SKY_LEVELS - 1);
    const ireal level = to_ireal(blur);
    const real between = blur - to_real(level);
    real3 color = sky_level(sky, texels, u, v, as_ureal(level));
    if (any_lane(between > 0.0f))
        color = lerp3(color, sky_level(sky, texels, u, v, as_ureal(min(level + 1, SKY_LEVELS - 1))),
                      between);
    return mul3(color, LOAD3(sky->ambient));
}

/* Specular anti-aliasing. Normals that vary within a pixel act as roughness does, so their variance
 * is added to that of the microfacets. A highlight finer than a pixel is then spread over it, and
 * does not sparkle. */
#pragma once

#include "common/texture.h"

/* Of the Gaussian that stands for a pixel, in pixels squared: 1 / (2 pi). */
#define PIXEL_VARIANCE 0.159f

/* Derivatives grow without bound at a silhouette, and say nothing there. */
#define MOST_CURVATURE_VARIANCE 0.09f

/* Of the slope along one axis. `normal` has any length, and the steps are its derivatives. */
INLINE real curvature_variance(real3 normal, real3 per_x, real3 per_y)
{
    const real inverse = 1.0f / max_real(dot3(normal, normal), 1e-30f);
    const real turn = dot3(per_x, per_x) + dot3(per_y, per_y) -
                      (square(dot3(per_x, normal)) + square(dot3(per_y, normal))) * inverse;
    return clamp_real(0.5f * PIXEL_VARIANCE * turn * inverse, 0.0f, MOST_CURVATURE_VARIANCE);
}

/* The same within a normal map's filtered texel, which is shorter the more its normals differ
 * (Toksvig). Rounding to bytes alone may take 0.7% off. A magnified map varies no faster than the
 * pixels can show, whatever its lengths. */
INLINE real normal_map_variance(__global const GpuMap *map, const Footprint *footprint, ureal texel,
                                float scale)
{
    const real length = length3(add_scaled3(splat3(-1.0f), xyz(unpack_rgba8(texel)), 2.0f));
    const real minified = saturate(
        max_real(texels_squared(map, footprint->per_x), texels_squared(map, footprint->per_y)) -
        1.0f);
    return max_real(0.993f - length, 0.0f) / max_real(length, 0.1f) * minified * (scale * scale);
}

/* GGX's alpha is the square of 1 - smoothness, and its own square is twice the slopes' variance. */
INLINE real filtered_smoothness(real smoothness, real variance)
{
    return 1.0f - sqrt(sqrt(min_real(square(square(1.0f - smoothness)) + 2.0f * variance, 1.0f)));
}

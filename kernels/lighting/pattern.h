/* Cookies and IES profiles: the colour by which they multiply a light at a point. */
#pragma once

#include "common/gather.h"
#include "common/gpu_light.h"
#include "common/maths.h"

/* From an image's top left corner, in its widths and heights. */
typedef struct {
    real u, v;
    bool repeats_u, repeats_v; /* else the edge's texels go on */
    real extent;               /* the side of the square to average over, if the image were one */
} PatternCoord;

/* The two texels round a coordinate along one axis, and the second's weight. */
typedef struct {
    ireal first, second;
    real weight;
} TexelPair;

INLINE TexelPair texel_pair(real coord, ireal size, bool repeats)
{
    const real x = saturate(repeats ? coord - floor_real(coord) : coord) * to_real(size) - 0.5f;
    const ireal first = to_ireal(floor_real(x)), last = size - 1;
    return (TexelPair){first < 0 ? (repeats ? last : 0) : first,
                       first >= last ? (repeats ? (ireal)0 : last) : first + 1, x - floor_real(x)};
}

INLINE real3 pattern_row(__global const float *texels, ireal row_start, TexelPair x)
{
    return lerp3(xyz(gather_quad(texels, as_ureal(row_start + 3 * x.first))),
                 xyz(gather_quad(texels, as_ureal(row_start + 3 * x.second))), x.weight);
}

/* Trilinear. */
INLINE real3 pattern_sample(__global const GpuPattern *patterns, uint number, PatternCoord at)
{
    __global const GpuPattern *pattern = patterns + number;
    __global const float *texels = (__global const float *)patterns;
    const real side = at.extent * sqrt((float)(pattern->width * pattern->height));
    const real level = min_real(log2_real(max_real(side, 1.0f)), (float)(pattern->level_count - 1));
    real3 sum = splat3(0.0f);
    real weight = 1.0f - (level - floor_real(level));
#pragma nounroll
    for (int next = 0; next < 2 && any_lane(weight > 0.0f); next++, weight = 1.0f - weight) {
        const ireal whole = min(to_ireal(level) + next, (int)pattern->level_count - 1);
        const ireal width = max((ireal)pattern->width >> whole, 1),
                    height = max((ireal)pattern->height >> whole, 1),
                    start = as_ireal(gather_uint(pattern->level_start, as_ureal(whole)));
        const TexelPair x = texel_pair(at.u, width, at.repeats_u),
                        y = texel_pair(at.v, height, at.repeats_v);
        sum = add_scaled3(sum,
                          lerp3(pattern_row(texels, start + 3 * width * y.first, x),
                                pattern_row(texels, start + 3 * width * y.second, x), y.weight),
                          weight);
    }
    return sum;
}

/* Both of these take a point in the light's frame: right, up and along its direction. */
INLINE PatternCoord cookie_coord(__global const GpuLight *light, real3 p, real footprint)
{
    if (light->type == LIGHT_POINT) {
        const real level = sqrt(square(p.x) + square(p.z));
        return (PatternCoord){0.5f + atan2_real(p.x, p.z) * (0.5f * M_1_PI_F),
                              atan2_real(level, p.y) * M_1_PI_F, true, false,
                              footprint * (M_1_PI_F * M_SQRT1_2_F) / max_real(length3(p), 1e-18f)};
    }
    const bool tiles = light->type == LIGHT_DIRECTIONAL;
    const real scale = tiles ? (real)0.5f : 0.5f / max_real(p.z, 1e-18f);
    return (PatternCoord){0.5f + p.x * scale / light->half_size[0],
                          0.5f - p.y * scale / light->half_size[1], tiles, tiles,
                          footprint * scale / sqrt(light->half_size[0] * light->half_size[1])};
}

/* A profile is smooth, and its columns crowd at the poles, so its mipmaps are not used. */
INLINE PatternCoord ies_coord(real3 p)
{
    return (PatternCoord){atan2_real(p.y, p.x) * (0.5f * M_1_PI_F),
                          atan2_real(sqrt(square(p.x) + square(p.y)), p.z) * M_1_PI_F, true, false,
                          0.0f};
}

INLINE bool has_pattern(__global const GpuLight *light)
{
    return (light->cookie | light->ies) != NO_PATTERN;
}

/* `footprint` is the width, in the world, that the point stands for. 0 reads the finest level. */
INLINE real3 light_pattern(__global const GpuPattern *patterns, __global const GpuLight *light,
                           real3 position, real footprint)
{
    const real3 d = sub3(position, LOAD3(light->position)), right = LOAD3(light->right),
                forward = LOAD3(light->direction);
    const real3 p = {dot3(d, right), dot3(d, cross3(right, forward)), dot3(d, forward)};
    real3 color = splat3(1.0f);
#pragma nounroll
    for (int is_ies = 0; is_ies < 2; is_ies++) {
        const uint number = is_ies ? light->ies : light->cookie;
        if (number != NO_PATTERN)
            color = mul3(color,
                         pattern_sample(patterns, number,
                                        is_ies ? ies_coord(p) : cookie_coord(light, p, footprint)));
    }
    return color;
}

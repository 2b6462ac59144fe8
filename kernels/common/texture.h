/* Texture filtering from plain buffers, which is several times faster on CPUs than image objects.
 * Filtering works on the stored bytes; results are packed RGBA8. */
#pragma once

#include "common/gpu_material.h"
#include "common/packing.h"

typedef struct {
    real u, v;
} TexCoord;

/* `w` is 1 for a point and 0 for a difference of points. */
INLINE TexCoord texture_transform(__global const GpuMap *map, TexCoord p, float w)
{
    if (!map->has_uv_matrix)
        return p;
    return (TexCoord){
        p.u * map->uv_matrix[0][0] + p.v * map->uv_matrix[0][1] + w * map->uv_matrix[0][2],
        p.u * map->uv_matrix[1][0] + p.v * map->uv_matrix[1][1] + w * map->uv_matrix[1][2]};
}

/* Always in [0, 1], whatever the input, which is what keeps every fetch inside its level. */
INLINE real wrap_coordinate(real x, int wrap)
{
    if (wrap == WRAP_REPEAT)
        x -= rounded_down(x);
    else if (wrap == WRAP_MIRROR)
        x = absolute(x - 2.0f * rounded_down(x * 0.5f + 0.5f));
    return saturate(x);
}

INLINE TexCoord texture_wrap(__global const GpuMap *map, TexCoord p)
{
    return (TexCoord){wrap_coordinate(p.u, map->wrap_u), wrap_coordinate(p.v, map->wrap_v)};
}

/* Blends two channels per multiplication; `t` runs from 0 to 256. */
INLINE ureal blend_rgba8(ureal a, ureal b, ureal t)
{
    const ureal a_even = a & 0x00ff00ffu, a_odd = (a >> 8) & 0x00ff00ffu;
    const ureal even = (a_even << 8) + ((b & 0x00ff00ffu) - a_even) * t + 0x00800080u;
    const ureal odd = (a_odd << 8) + (((b >> 8) & 0x00ff00ffu) - a_odd) * t + 0x00800080u;
    return ((even >> 8) & 0x00ff00ffu) | (odd & 0xff00ff00u);
}

/* `p` comes from texture_wrap, and `start` is that level's. */
INLINE ureal texture_bilinear(__global const uint *texels, __global const GpuMap *map, TexCoord p,
                              ureal level, ureal start)
{
    const ureal width = max((ureal)map->width >> level, 1u),
                height = max((ureal)map->height >> level, 1u);
    /* In 256ths of a texel, from the centre of the border's corner texel. */
    ureal x = as_ureal(to_ireal(p.u * to_real(as_ireal(width << 8)) + 128.5f));
    ureal y = as_ureal(to_ireal(p.v * to_real(as_ireal(height << 8)) + 128.5f));
    if (map->nearest) {
        x = level == 0 ? min((x + 128) & ~255u, width << 8) : x;
        y = level == 0 ? min((y + 128) & ~255u, height << 8) : y;
    }
    const ureal index = start + (y >> 8) * (width + 2) + (x >> 8);
    ureal a, b, c, d;
    gather_pair(texels, index, &a, &b);
    gather_pair(texels, index + width + 2, &c, &d);
    return blend_rgba8(blend_rgba8(a, b, x & 255), blend_rgba8(c, d, x & 255), y & 255);
}

/* Bilinear, at a mesh's UV, from one level or the coarsest that there is. */
INLINE ureal texture_sample_level(__global const uint *texels, __global const GpuMap *map,
                                  TexCoord uv, uint level)
{
    level = min(level, map->level_count - 1);
    return texture_bilinear(texels, map, texture_wrap(map, texture_transform(map, uv, 1.0f)), level,
                            map->level_start[level]);
}

INLINE real footprint_squared(__global const GpuMap *map, TexCoord step)
{
    step = texture_transform(map, step, 0.0f);
    return square(step.u * (float)map->width) + square(step.v * (float)map->height);
}

/* Trilinear, given how the UV changes from one pixel to the next. */
INLINE ureal texture_sample(__global const uint *texels, __global const GpuMap *map, TexCoord uv,
                            TexCoord per_x, TexCoord per_y)
{
    const TexCoord p = texture_wrap(map, texture_transform(map, uv, 1.0f));
    const real footprint = greater(footprint_squared(map, per_x), footprint_squared(map, per_y));
    /* A float's bits are its logarithm, near enough: this is the level in 256ths. */
    const ureal detail = as_ureal(
        min(max((as_ireal(footprint) - 0x3f800000) >> 16, 0), (int)(map->level_count - 1) << 8));
    const ureal level = detail >> 8;
    const ureal fine =
        texture_bilinear(texels, map, p, level, gather_uint(map->level_start, level));
    if (!any_lane((detail & 255) != 0))
        return fine;
    const ureal next = (detail + 255) >> 8;
    return blend_rgba8(fine,
                       texture_bilinear(texels, map, p, next, gather_uint(map->level_start, next)),
                       detail & 255);
}

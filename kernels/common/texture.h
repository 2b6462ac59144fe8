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

/* The even and the odd bytes of RGBA8, spread out so that one multiplication blends two. */
typedef struct {
    ureal even, odd;
} SpreadTexel;

INLINE SpreadTexel spread_texel(ureal rgba)
{
    return (SpreadTexel){rgba & 0x00ff00ffu, (rgba >> 8) & 0x00ff00ffu};
}
INLINE ureal packed_texel(SpreadTexel t) { return t.even | t.odd << 8; }

INLINE ureal blend_byte_pairs(ureal a, ureal b, ureal t)
{
    return (((a << 8) + (b - a) * t + 0x00800080u) >> 8) & 0x00ff00ffu;
}

/* `t` runs from 0 to 256. */
INLINE SpreadTexel blend_texels(SpreadTexel a, SpreadTexel b, ureal t)
{
    return (SpreadTexel){blend_byte_pairs(a.even, b.even, t), blend_byte_pairs(a.odd, b.odd, t)};
}

/* `a` and `b` are the upper row. */
INLINE SpreadTexel blend_square(ureal a, ureal b, ureal c, ureal d, ureal across, ureal down)
{
    return blend_texels(blend_texels(spread_texel(a), spread_texel(b), across),
                        blend_texels(spread_texel(c), spread_texel(d), across), down);
}

/* `p` comes from texture_wrap. `ahead` is the step in UV to texels that will be wanted soon. */
INLINE SpreadTexel texture_bilinear(__global const uint *texels, __global const GpuMap *map,
                                    TexCoord p, uint level, float2 ahead)
{
    const int width = max(map->width >> level, 1u), height = max(map->height >> level, 1u);
    /* In 256ths of a texel, from the centre of the border's corner texel. */
    ureal x = as_ureal(to_ireal(p.u * (float)(width << 8) + 128.5f));
    ureal y = as_ureal(to_ireal(p.v * (float)(height << 8) + 128.5f));
    if (map->nearest && level == 0) {
        x = min((x + 128) & ~255u, (uint)width << 8);
        y = min((y + 128) & ~255u, (uint)height << 8);
    }
    const int stride = width + 2;
    const ureal index = (y >> 8) * (uint)stride + (x >> 8);
    __global const uint *upper = texels + map->level_start[level];
    ureal a, b, c, d;
    gather_pair(upper, index, &a, &b);
    gather_pair(upper + stride, index, &c, &d);
    if (LANES > 1) {
        __global const uint *soon =
            upper + (long)(ahead.y * height) * stride + (long)(ahead.x * width);
        fetch_early(soon + FIRST_LANE(index));
        fetch_early(soon + FIRST_LANE(index) + stride);
        fetch_early(soon + LAST_LANE(index));
        fetch_early(soon + LAST_LANE(index) + stride);
    }
    return blend_square(a, b, c, d, x & 255, y & 255);
}

/* Bilinear, at a mesh's UV, from one level or the coarsest that there is. */
INLINE ureal texture_sample_level(__global const uint *texels, __global const GpuMap *map,
                                  TexCoord uv, uint level)
{
    const TexCoord p = texture_wrap(map, texture_transform(map, uv, 1.0f));
    return packed_texel(texture_bilinear(texels, map, p, min(level, map->level_count - 1), 0.0f));
}

INLINE real footprint_squared(__global const GpuMap *map, TexCoord step)
{
    return square(step.u * (float)map->width) + square(step.v * (float)map->height);
}

/* Trilinear, given how the UV changes from one pixel to the next. As in GPU drivers, two levels are
 * blended only over the middle half of the way between them. */
INLINE ureal texture_sample(__global const uint *texels, __global const GpuMap *map, TexCoord uv,
                            TexCoord per_x, TexCoord per_y)
{
    const TexCoord p = texture_wrap(map, texture_transform(map, uv, 1.0f));
    per_x = texture_transform(map, per_x, 0.0f);
    per_y = texture_transform(map, per_y, 0.0f);
    const real footprint = greater(footprint_squared(map, per_x), footprint_squared(map, per_y));
    /* A float's bits are its logarithm, near enough: this is the level plus 1/4, in 256ths. */
    const ireal detail =
        min(max((as_ireal(footprint) - 0x3f400000) >> 16, 0), (int)(map->level_count - 1) << 8);
    const ureal fine = as_ureal(detail >> 8), share = as_ureal(max((detail & 255) * 2 - 256, 0));
    const ureal coarse = fine + ((share + 255) >> 8);
    /* Pixels are shaded in cells 16 wide, from left to right. */
    const float2 ahead = 16.0f * (float2)(FIRST_LANE(per_x.u), FIRST_LANE(per_x.v));

    SpreadTexel result = {0, 0};
    for (uint levels = union_of_lanes((ureal)1 << fine | (ureal)1 << coarse); levels;
         levels &= levels - 1) {
        const uint level = lowest_bit(levels);
        const ureal weight = level == fine ? 256 : level == coarse ? share : 0;
        result = blend_texels(result, texture_bilinear(texels, map, p, level, ahead), weight);
    }
    return packed_texel(result);
}

/* Texture filtering from plain buffers, which is several times faster on CPUs than image objects.
 * Filtering works on the stored bytes; results are packed RGBA8. */
#pragma once

#include "common/gpu_material.h"
#include "common/packing.h"
#include "common/runs.h"
#include "common/spyglass.h"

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
        x -= floor_real(x);
    else if (wrap == WRAP_MIRROR)
        x = abs_real(x - 2.0f * floor_real(x * 0.5f + 0.5f));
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
    /* On x86, the same sum by a rounding 16-bit multiplication, negated so that t = 256 fits. */
#if defined(ON_AVX512)
    typedef short Shorts __attribute__((ext_vector_type(32)));
    const Shorts from = __builtin_astype(a, Shorts), to = __builtin_astype(b, Shorts);
    const Shorts weight = -(__builtin_astype(t | t << 16, Shorts) << 7);
    return __builtin_astype(from + __builtin_ia32_pmulhrsw512(from - to, weight), ureal);
#elif defined(ON_AVX2)
    const short16 weight = as_short16(t | t << 16) * (short)-128;
    return as_ureal(as_short16(a) +
                    __builtin_ia32_pmulhrsw256(as_short16(a) - as_short16(b), weight));
#else
    return (((a << 8) + (b - a) * t + 0x00800080u) >> 8) & 0x00ff00ffu;
#endif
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

typedef struct {
    uint width, height;
    bool nearest;
} TextureLevel;

INLINE TextureLevel texture_level(__global const GpuMap *map, uint level)
{
    return (TextureLevel){max(map->width >> level, 1u), max(map->height >> level, 1u),
                          map->nearest && level == 0};
}

/* The top left of the four texels to blend, and the 256ths of the way to the others. */
typedef struct {
    UintLanes index;
    ureal across, down;
} TexelSquare;

/* In 256ths of a texel, from the centre of the border's corner. */
typedef struct {
    ureal x, y;
} TexelPlace;

/* `p` comes from texture_wrap. */
INLINE TexelPlace texel_place(TextureLevel level, TexCoord p)
{
    const ureal x = as_ureal(to_ireal(p.u * (float)(int)(level.width << 8) + 128.5f));
    const ureal y = as_ureal(to_ireal(p.v * (float)(int)(level.height << 8) + 128.5f));
    if (!level.nearest)
        return (TexelPlace){x, y};
    return (TexelPlace){min((x + 128) & ~255u, level.width << 8),
                        min((y + 128) & ~255u, level.height << 8)};
}

/* Lanes that are not wanted get texels that cost no cache misses. Yields the corner of the spyglass
 * that the square's index then counts in, or NO_SPYGLASS where it counts in the whole level. */
INLINE uint find_texels(TextureLevel level, TexelPlace place, mask wanted, TexelSquare *square)
{
    const ureal x = place.x, y = place.y;
    square->across = x & 255;
    square->down = y & 255;
#ifdef HAS_SPYGLASS
    const Aim aim = aim_spyglass(x >> 8, y >> 8, wanted, 2, 8, level.width, level.height + 2 - 8);
    square->index.all = aim.word;
    if (aim.fits)
        return TEXEL_INDEX(aim.left, aim.top, level.height);
#endif
    square->index.all = wanted ? TEXEL_INDEX(x >> 8, y >> 8, level.height) : 0;
    return NO_SPYGLASS;
}

INLINE void fetch_texels_early(__global const uint *level, uint corner, TexelSquare *square)
{
    if (corner == NO_SPYGLASS)
        fetch_rows_early(level, &square->index, STRIP_STRIDE);
    else
        fetch_spyglass_early(level + corner, STRIP_STRIDE);
}

/* `level` is the top left corner of its border. */
INLINE SpreadTexel texture_bilinear(__global const uint *level, uint corner,
                                    const TexelSquare *square)
{
    const ureal index = square->index.all;
#ifdef HAS_SPYGLASS
    if (corner != NO_SPYGLASS) {
        const Spyglass glass =
            open_spyglass((__global const float *)level + corner, STRIP_STRIDE, 8);
        return blend_square(as_ureal(spy(&glass, index, 0)), as_ureal(spy(&glass, index, 1)),
                            as_ureal(spy(&glass, index + 8, 0)),
                            as_ureal(spy(&glass, index + 8, 1)), square->across, square->down);
    }
#endif
    (void)corner;
    ureal a, b, c, d;
    gather_pair(level, index, &a, &b);
    gather_pair(level + STRIP_STRIDE, index, &c, &d);
    return blend_square(a, b, c, d, square->across, square->down);
}

INLINE TexelPlace place_of_uv(__global const GpuMap *map, TexCoord uv, uint level)
{
    return texel_place(texture_level(map, level),
                       texture_wrap(map, texture_transform(map, uv, 1.0f)));
}

INLINE ureal texture_sample_place(__global const uint *texels, __global const GpuMap *map,
                                  TexelPlace place, mask wanted, uint level)
{
    TexelSquare square;
    const uint corner = find_texels(texture_level(map, level), place, wanted, &square);
    return packed_texel(texture_bilinear(texels + map->level_start[level], corner, &square));
}

/* Bilinear, at a mesh's UV, from one level or the coarsest that there is. */
INLINE ureal texture_sample_level(__global const uint *texels, __global const GpuMap *map,
                                  TexCoord uv, uint level)
{
    level = min(level, map->level_count - 1);
    return texture_sample_place(texels, map, place_of_uv(map, uv, level), mask_of(true), level);
}

/* A UV, and how it changes from one pixel to the next. */
typedef struct {
    TexCoord at, per_x, per_y;
} Footprint;

INLINE real texels_squared(__global const GpuMap *map, TexCoord step)
{
    step = texture_transform(map, step, 0.0f);
    return square(step.u * (float)(int)map->width) + square(step.v * (float)(int)map->height);
}

/* The mip level in 256ths. As in GPU drivers, two levels are blended only over the middle half of
 * the way between them. */
INLINE ureal texture_detail(__global const GpuMap *map, const Footprint *footprint)
{
    const real size =
        max_real(texels_squared(map, footprint->per_x), texels_squared(map, footprint->per_y));
    /* A float's bits are its logarithm, near enough: this is the level plus 1/4. */
    const ireal level =
        min(max((as_ireal(size) - 0x3f400000) >> 16, 0), (int)(map->level_count - 1) << 8);
    return as_ureal((level & ~255) + max((level & 255) * 2 - 256, 0));
}

/* Trilinear, for some patches of a run. It samples `count` maps that are alike in all but their
 * texels, each into its own run of `samples`. Lanes that are not wanted get any value. */
INLINE void texture_sample(__global const uint *texels, __global const GpuMap *map, uint count,
                           PatchSet patches, const mask wanted[RUN_PATCHES],
                           const Footprint footprints[RUN_PATCHES], ureal (*samples)[RUN_PATCHES])
{
    TexCoord wrapped[RUN_PATCHES];
    ureal details[RUN_PATCHES], level_bits[RUN_PATCHES];
    uint levels_of[RUN_PATCHES], levels = 0;
    FOR_PATCHES (i, patches) {
        wrapped[i] = texture_wrap(map, texture_transform(map, footprints[i].at, 1.0f));
        details[i] = texture_detail(map, footprints + i);
        level_bits[i] =
            wanted[i] ? (ureal)1 << (details[i] >> 8) | (ureal)1 << ((details[i] + 255) >> 8) : 0;
        levels_of[i] = union_of_lanes(level_bits[i]);
        levels |= levels_of[i];
    }
    for (PatchSet begun = 0; levels; levels &= levels - 1) {
        const uint number = lowest_bit(levels);
        const TextureLevel level = texture_level(map, number);
        const PatchSet users = patches_with_bit(patches, levels_of, number);
        TexelSquare squares[RUN_PATCHES];
        uint corners[RUN_PATCHES];
        FOR_PATCHES (i, users) {
            corners[i] = find_texels(level, texel_place(level, wrapped[i]),
                                     (level_bits[i] & 1u << number) != 0, squares + i);
            fetch_texels_early(texels + map->level_start[number], corners[i], squares + i);
        }
#pragma nounroll
        for (uint nth = 0; nth < count; nth++) {
            __global const uint *own = texels + map[nth].level_start[number];
            __global const uint *next = texels + map[min(nth + 1, count - 1)].level_start[number];
            FOR_PATCHES (i, users) {
                if (nth + 1 < count)
                    fetch_texels_early(next, corners[i], squares + i);
                SpreadTexel texel = texture_bilinear(own, corners[i], squares + i);
                /* A lane's finer level replaces whatever came before, and its coarser blends in. */
                if (begun >> i & 1) {
                    const ireal weight = as_ireal(details[i]) - ((int)number - 1) * 256;
                    texel = blend_texels(spread_texel(samples[nth][i]), texel,
                                         as_ureal(min(max(weight, 0), 256)));
                }
                samples[nth][i] = packed_texel(texel);
            }
        }
        begun |= users;
    }
}

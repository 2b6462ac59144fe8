/* Texture filtering from plain buffers, which is several times faster on CPUs than image objects.
 * Filtering works on the stored bytes; results are packed RGBA8. */
#pragma once

#include "common/gpu_material.h"
#include "common/packing.h"
#include "common/runs.h"
#include "common/texel_cache.h"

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

/* The even and the odd bytes of RGBA8, each widened to 16 bits, so that one multiplication blends
 * two. */
typedef struct {
    ureal even, odd;
} SplitTexel;

INLINE SplitTexel split_texel(ureal rgba)
{
    return (SplitTexel){rgba & 0x00ff00ffu, (rgba >> 8) & 0x00ff00ffu};
}
INLINE ureal packed_texel(SplitTexel t) { return t.even | t.odd << 8; }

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
INLINE SplitTexel blend_texels(SplitTexel a, SplitTexel b, ureal t)
{
    return (SplitTexel){blend_byte_pairs(a.even, b.even, t), blend_byte_pairs(a.odd, b.odd, t)};
}

/* `a` and `b` are the upper row. */
INLINE SplitTexel blend_bilinear(ureal a, ureal b, ureal c, ureal d, ureal across, ureal down)
{
    return blend_texels(blend_texels(split_texel(a), split_texel(b), across),
                        blend_texels(split_texel(c), split_texel(d), across), down);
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

/* The top left of the four texels to blend, and the weights of the others in 256ths. */
typedef struct {
    UintLanes index;
    ureal across, down;
} BilinearTaps;

/* In 24.8 fixed point, from the centre of the border's top left texel. */
typedef struct {
    ureal x, y;
} TexelCoord;

/* `p` comes from texture_wrap. */
INLINE TexelCoord texel_coord(TextureLevel level, TexCoord p)
{
    const ureal x = as_ureal(to_ireal(p.u * (float)(int)(level.width << 8) + 128.5f));
    const ureal y = as_ureal(to_ireal(p.v * (float)(int)(level.height << 8) + 128.5f));
    if (!level.nearest)
        return (TexelCoord){x, y};
    return (TexelCoord){min((x + 128) & ~255u, level.width << 8),
                        min((y + 128) & ~255u, level.height << 8)};
}

/* Returns the corner of the square for the texel cache, within which `taps->index` then counts; or
 * NOT_CACHED, and it counts within the level. Lanes that are not wanted cause no cache misses. */
INLINE uint find_texels(TextureLevel level, TexelCoord coord, mask wanted, BilinearTaps *taps)
{
    const ureal x = coord.x, y = coord.y;
    taps->across = x & 255;
    taps->down = y & 255;
#ifdef HAS_TEXEL_CACHE
    const CacheRegion region =
        texel_cache_region(x >> 8, y >> 8, wanted, 2, 8, level.width, level.height + 2 - 8);
    taps->index.all = region.word;
    if (region.fits)
        return TEXEL_INDEX(region.left, region.top, level.height);
#endif
    taps->index.all = wanted ? TEXEL_INDEX(x >> 8, y >> 8, level.height) : 0;
    return NOT_CACHED;
}

INLINE void prefetch_texels(__global const uint *level, uint corner, BilinearTaps *taps)
{
    if (corner == NOT_CACHED)
        prefetch_rows(level, &taps->index, STRIP_STRIDE);
    else
        prefetch_texel_cache(level + corner, STRIP_STRIDE);
}

/* `level` points to the top left texel of its border. */
INLINE SplitTexel texture_bilinear(__global const uint *level, uint corner,
                                   const BilinearTaps *taps)
{
    const ureal index = taps->index.all;
#ifdef HAS_TEXEL_CACHE
    if (corner != NOT_CACHED) {
        const TexelCache cache =
            texel_cache_load((__global const float *)level + corner, STRIP_STRIDE, 8);
        return blend_bilinear(as_ureal(texel_cache_read(&cache, index, 0)),
                              as_ureal(texel_cache_read(&cache, index, 1)),
                              as_ureal(texel_cache_read(&cache, index + 8, 0)),
                              as_ureal(texel_cache_read(&cache, index + 8, 1)), taps->across,
                              taps->down);
    }
#endif
    (void)corner;
    ureal a, b, c, d;
    gather_pair(level, index, &a, &b);
    gather_pair(level + STRIP_STRIDE, index, &c, &d);
    return blend_bilinear(a, b, c, d, taps->across, taps->down);
}

INLINE TexelCoord texel_coord_of_uv(__global const GpuMap *map, TexCoord uv, uint level)
{
    return texel_coord(texture_level(map, level),
                       texture_wrap(map, texture_transform(map, uv, 1.0f)));
}

INLINE ureal texture_sample_coord(__global const uint *texels, __global const GpuMap *map,
                                  TexelCoord coord, mask wanted, uint level)
{
    BilinearTaps taps;
    const uint corner = find_texels(texture_level(map, level), coord, wanted, &taps);
    return packed_texel(texture_bilinear(texels + map->level_start[level], corner, &taps));
}

/* Bilinear, at a mesh's UV, from one level or the coarsest that there is. */
INLINE ureal texture_sample_level(__global const uint *texels, __global const GpuMap *map,
                                  TexCoord uv, uint level)
{
    level = min(level, map->level_count - 1);
    return texture_sample_coord(texels, map, texel_coord_of_uv(map, uv, level), mask_of(true),
                                level);
}

/* A pixel's footprint: its UV, and the UV's screen-space derivatives. */
typedef struct {
    TexCoord at, per_x, per_y;
} Footprint;

INLINE real texels_squared(__global const GpuMap *map, TexCoord step)
{
    step = texture_transform(map, step, 0.0f);
    return square(step.u * (float)(int)map->width) + square(step.v * (float)(int)map->height);
}

/* The level of detail, in 256ths of a mip level. It is "brilinear": two levels are blended only
 * over the middle half of the way between them, so half of the lookups read one. */
INLINE ureal texture_lod(__global const GpuMap *map, const Footprint *footprint)
{
    const real size =
        max_real(texels_squared(map, footprint->per_x), texels_squared(map, footprint->per_y));
    /* A float's bits approximate its log2. This is the level plus 1/4. */
    const ireal level =
        min(max((as_ireal(size) - 0x3f400000) >> 16, 0), (int)(map->level_count - 1) << 8);
    return as_ureal((level & ~255) + max((level & 255) * 2 - 256, 0));
}

/* Trilinear, for some patches of a run. It samples `count` maps of one layout, each into its own
 * row of `samples`, and goes through the mip levels in use from fine to coarse. Lanes that are not
 * wanted get any value. */
INLINE void texture_sample(__global const uint *texels, __global const GpuMap *map, uint count,
                           PatchSet patches, const mask wanted[RUN_PATCHES],
                           const Footprint footprints[RUN_PATCHES], ureal (*samples)[RUN_PATCHES])
{
    TexCoord wrapped[RUN_PATCHES];
    ureal lods[RUN_PATCHES], level_bits[RUN_PATCHES];
    uint levels_of[RUN_PATCHES], levels = 0;
    FOR_PATCHES (i, patches) {
        wrapped[i] = texture_wrap(map, texture_transform(map, footprints[i].at, 1.0f));
        lods[i] = texture_lod(map, footprints + i);
        level_bits[i] =
            wanted[i] ? (ureal)1 << (lods[i] >> 8) | (ureal)1 << ((lods[i] + 255) >> 8) : 0;
        levels_of[i] = union_of_lanes(level_bits[i]);
        levels |= levels_of[i];
    }
    for (PatchSet begun = 0; levels; levels &= levels - 1) {
        const uint number = lowest_bit(levels);
        const TextureLevel level = texture_level(map, number);
        const PatchSet users = patches_with_bit(patches, levels_of, number);
        BilinearTaps taps[RUN_PATCHES];
        uint corners[RUN_PATCHES];
        FOR_PATCHES (i, users) {
            corners[i] = find_texels(level, texel_coord(level, wrapped[i]),
                                     (level_bits[i] & 1u << number) != 0, taps + i);
            prefetch_texels(texels + map->level_start[number], corners[i], taps + i);
        }
#pragma nounroll
        for (uint nth = 0; nth < count; nth++) {
            __global const uint *own = texels + map[nth].level_start[number];
            __global const uint *next = texels + map[min(nth + 1, count - 1)].level_start[number];
            FOR_PATCHES (i, users) {
                if (nth + 1 < count)
                    prefetch_texels(next, corners[i], taps + i);
                SplitTexel texel = texture_bilinear(own, corners[i], taps + i);
                /* A lane's finer level replaces whatever came before, and its coarser blends in. */
                if (begun >> i & 1) {
                    const ireal weight = as_ireal(lods[i]) - ((int)number - 1) * 256;
                    texel = blend_texels(split_texel(samples[nth][i]), texel,
                                         as_ureal(min(max(weight, 0), 256)));
                }
                samples[nth][i] = packed_texel(texel);
            }
        }
        begun |= users;
    }
}

/* Bicubic lookups of lightmaps and masks, which stay within their chart.
 *
 * A cubic B-spline is the bilinear value plus multiples of the second differences at its four
 * texels. A difference that would reach out of the chart, or through a wall, is left out. The
 * result is continuous, is bilinear across a chart's border as the baker stitched it, and has no
 * negative weights. */
#pragma once

#include "shade/baked_light.h"

typedef struct {
    ureal columns[4], rows[4]; /* the rows are in texels from the atlas's first */
    real weights[4][4];
} BicubicTaps;

INLINE void bicubic_taps(const BakedData *baked, __global const GpuLightmap *map, TexCoord coord,
                         BicubicTaps *taps)
{
    const ireal column = to_ireal(coord.u), row = to_ireal(coord.v);
    const real across = coord.u - to_real(column), down = coord.v - to_real(row);
#pragma unroll
    for (int i = 0; i < 4; i++) {
        taps->columns[i] = as_ureal(min(max(column + (i - 1), 0), (int)map->width - 1));
        taps->rows[i] = as_ureal(min(max(row + (i - 1), 0), (int)map->height - 1)) * map->width;
#pragma unroll
        for (int k = 0; k < 4; k++)
            taps->weights[i][k] = 0.0f;
    }
    const ureal allowed =
        gather_uint(baked->second_differences + map->start, taps->rows[1] + taps->columns[1]);
#pragma unroll
    for (int corner = 0; corner < 4; corner++) {
        const int x = 1 + corner % 2, y = 1 + corner / 2;
        const real s = x == 1 ? 1.0f - across : across, t = y == 1 ? 1.0f - down : down;
        const ureal own = allowed >> DIFFERENCE_BITS * corner;
        const real in_x = (own & DIFFERENCE_IN_X) != 0 ? s * s * (1.0f / 6.0f) : 0.0f;
        const real in_y = (own & DIFFERENCE_IN_Y) != 0 ? t * t * (1.0f / 6.0f) : 0.0f;
        const real in_both = (own & DIFFERENCE_IN_BOTH) != 0 ? in_x * in_y : 0.0f;
        const real stencil[2][2] = {
            {1.0f - 2.0f * (in_x + in_y) + 4.0f * in_both, in_x - 2.0f * in_both},
            {in_y - 2.0f * in_both, in_both}};
#pragma unroll
        for (int i = 0; i < 9; i++)
            taps->weights[y + i / 3 - 1][x + i % 3 - 1] += s * t * stencil[i / 3 != 1][i % 3 != 1];
    }
}

INLINE real4 add_scaled4(real4 sum, real4 value, real weight)
{
    return (real4){sum.x + value.x * weight, sum.y + value.y * weight, sum.z + value.z * weight,
                   sum.w + value.w * weight};
}

INLINE ureal tap_index(const BicubicTaps *taps, int tap)
{
    return taps->rows[tap / 4] + taps->columns[tap % 4];
}

INLINE real4 bicubic_bytes(__global const uint *layer, const BicubicTaps *taps)
{
    real4 sum = {0.0f, 0.0f, 0.0f, 0.0f};
#pragma nounroll
    for (int tap = 0; tap < 16; tap++)
        sum = add_scaled4(sum, unpack_rgba8(gather_uint(layer, tap_index(taps, tap))),
                          taps->weights[tap / 4][tap % 4]);
    return sum;
}

/* As lightmap_lookup. */
INLINE BakedLight bicubic_lightmap_lookup(const BakedData *baked, __global const GpuLightmap *map,
                                          TexCoord coord, real3 normal, int profile)
{
    BicubicTaps taps;
    bicubic_taps(baked, map, coord, &taps);
    __global const float *texels = baked->texels + 4 * (size_t)map->start;
    const ureal first = tap_index(&taps, 5);
    const bool is_one_cell = all_lanes(first == FIRST_LANE(first));
    real4 color = {0.0f, 0.0f, 0.0f, 0.0f}, shadowmask = color;
#pragma nounroll
    for (int tap = 0; tap < 16; tap++) {
        const ureal index = tap_index(&taps, tap);
        const real weight = taps.weights[tap / 4][tap % 4];
        real4 texel = is_one_cell ? spread_quad(texels + 4 * FIRST_LANE(index))
                                  : gather_quad(texels, 4 * index);
        shadowmask = add_scaled4(shadowmask, unpack_rgba8(as_ureal(texel.w)), weight);
        texel.w = map->alpha_start == NO_LAYER
                      ? 1.0f
                      : as_real(gather_uint(baked->layers + map->alpha_start, index));
        color = add_scaled4(color, texel, weight);
    }
    real3 light = lightmap_decode(color, map->encoding, profile);
    if (map->direction_start != NO_LAYER)
        light = max3(lightmap_directional(
                         light, bicubic_bytes(baked->layers + map->direction_start, &taps), normal),
                     splat3(0.0f));
    return (BakedLight){light, pack_rgba8(shadowmask), 0.0f};
}

/* As lightmap_mask. */
INLINE ureal bicubic_lightmap_mask(const BakedData *baked, __global const GpuLightmap *map,
                                   uint further, TexCoord coord)
{
    if (map->more_mask_starts[further] == NO_LAYER)
        return 0xffffffffu;
    BicubicTaps taps;
    bicubic_taps(baked, map, coord, &taps);
    return pack_rgba8(bicubic_bytes(baked->layers + map->more_mask_starts[further], &taps));
}

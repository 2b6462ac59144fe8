/* Looks up the coarse lightmap of realtime GI. */
#pragma once

#include "common/gpu_realtime.h"
#include "shade/baked_light.h"

INLINE bool has_realtime_map(__global const GpuInstance *instance)
{
    return instance->realtime_map.width > 0;
}

/* Where the triangles' GpuChartTriangle start among the realtime charts, in words. */
INLINE ureal realtime_words(const Geometry *geometry, const Submesh *submesh, ureal ids)
{
    const uint mesh_cluster =
        geometry->clusters[submesh->first_cluster].mesh_cluster + submesh->instance->realtime_shift;
    return triangle_numbers(submesh, ids, mesh_cluster) * (uint)(sizeof(GpuChartTriangle) / 4);
}

/* The four texels of a bilinear lookup, row by row. */
typedef struct {
    real4 texels[4];
    real across, down;
} RealtimeTaps;

INLINE real tap_weight(const RealtimeTaps *taps, uint i)
{
    return (i % 2 ? taps->across : 1.0f - taps->across) * (i / 2 ? taps->down : 1.0f - taps->down);
}

/* Whether tap `i` sees each lane's point, by its visibility mask. `rows` is the half of the mask
 * that lies between the four taps, with two rows to a word. */
INLINE mask tap_is_visible(const RealtimeTaps *taps, uint i, real4 rows)
{
    const ireal row = to_ireal(taps->down * (VISIBILITY_SIDE / 2));
    const ireal column =
        to_ireal(taps->across * (VISIBILITY_SIDE / 2)) + (i % 2 ? 0 : VISIBILITY_SIDE / 2);
    const ureal upper = (row & 2) == 0 ? as_ureal(rows.x) : as_ureal(rows.y);
    const ureal lower = (row & 2) == 0 ? as_ureal(rows.z) : as_ureal(rows.w);
    const ureal word = (row & 4) == 0 ? upper : lower;
    return (word >> as_ureal((row & 1) * VISIBILITY_SIDE + column) & 1) != 0;
}

/* Bilinear, but with less or no weight for the texels that a wall hides. `unseen` has a tiny
 * weight, so it is the answer where all four are hidden. */
INLINE real3 blend_visible_texels(const RealtimeTaps *taps, __global const float *walls,
                                  real3 unseen)
{
    real total = 1e-6f;
    real3 sum = scale3(unseen, total);
#pragma nounroll
    for (uint i = 0; i < 4; i++) {
        const real4 texel = taps->texels[i];
        const mask is_plain = !(texel.w > 0.0f);
        if (all_lanes(is_plain)) {
            sum = add_scaled3(sum, xyz(texel), tap_weight(taps, i));
            total += tap_weight(taps, i);
            continue;
        }
        const ureal words = as_ureal(to_ireal(texel.w)) * (uint)(sizeof(GpuWallTexel) / 4);
        const uint first = first_where(words, !is_plain);
        __global const float *masks = walls + 4 + (i / 2 ? 0 : VISIBILITY_WORDS / 2);
        real4 wall, rows;
        if (all_lanes(is_plain | (words == first))) {
            wall = spread_quad(walls + first);
            rows = spread_quad(masks + first);
        } else {
            wall = gather_quad(walls, words);
            rows = gather_quad(masks, words);
        }
        const real weight =
            tap_weight(taps, i) * ((is_plain | tap_is_visible(taps, i, rows)) ? 1.0f : wall.w);
        sum = add_scaled3(sum, choose3(is_plain, xyz(texel), xyz(wall)), weight);
        total += weight;
    }
    return scale3(sum, 1.0f / total);
}

INLINE real3 realtime_lookup(const BakedData *baked, __global const GpuLightmap *map,
                             TexCoord coord)
{
    const ireal column = to_ireal(coord.u), row = to_ireal(coord.v);
    RealtimeTaps taps;
    fetch_bilinear_texels(baked->realtime_texels, map, coord, taps.texels);
    taps.across = coord.u - to_real(column);
    taps.down = coord.v - to_real(row);
    real3 sum = splat3(0.0f);
    mask has_wall = mask_of(false);
#pragma unroll
    for (uint i = 0; i < 4; i++) {
        const real4 texel = taps.texels[i];
        sum = add_scaled3(sum, xyz(texel), tap_weight(&taps, i));
        has_wall |= texel.w > 0.0f;
    }
    if (!any_lane(has_wall))
        return sum;
    return blend_visible_texels(
        &taps, baked->realtime_texels + 4 * PADDED_TEXELS(map->width, map->height), sum);
}

/* Looks up the coarse lightmap of realtime GI. */
#pragma once

#include "common/gpu_realtime.h"
#include "shade/baked_light.h"

INLINE bool has_realtime_map(__global const GpuInstance *instance)
{
    return instance->realtime_map.width > 0;
}

/* Where the triangles' GpuChartTriangle start among the realtime charts, in words. */
INLINE ureal realtime_words(const Geometry *geometry, const Part *part, ureal ids)
{
    const uint shape = geometry->clusters[part->name].shape + part->instance->realtime_shift;
    return triangle_numbers(part, ids, shape) * (uint)(sizeof(GpuChartTriangle) / 4);
}

/* The four texels round each lane's place. */
typedef struct {
    real4 texels[4];
    real across, down;
} Square;

INLINE real square_weight(const Square *four, uint i)
{
    return (i % 2 ? four->across : 1.0f - four->across) * (i / 2 ? four->down : 1.0f - four->down);
}

/* Whether the sight of a square's texel `i` holds each lane's place. `rows` is that half of it
 * which lies in the square: two rows to a word. */
INLINE mask is_in_sight(const Square *four, uint i, real4 rows)
{
    const ireal row = to_ireal(four->down * (SIGHT_SIDE / 2));
    const ireal column = to_ireal(four->across * (SIGHT_SIDE / 2)) + (i % 2 ? 0 : SIGHT_SIDE / 2);
    const ureal upper = (row & 2) == 0 ? as_ureal(rows.x) : as_ureal(rows.y);
    const ureal lower = (row & 2) == 0 ? as_ureal(rows.z) : as_ureal(rows.w);
    const ureal word = (row & 4) == 0 ? upper : lower;
    return (word >> as_ureal((row & 1) * SIGHT_SIDE + column) & 1) != 0;
}

/* Leaves out the texels that a wall hides. Where it hides all four, `unseen` is the answer. */
INLINE real3 light_on_own_side(const Square *four, __global const float *walls, real3 unseen)
{
    real total = 1e-6f;
    real3 sum = scale3(unseen, total);
#pragma nounroll
    for (uint i = 0; i < 4; i++) {
        const real4 texel = four->texels[i];
        const mask is_plain = !(texel.w > 0.0f);
        if (all_lanes(is_plain)) {
            sum = add_scaled3(sum, xyz(texel), square_weight(four, i));
            total += square_weight(four, i);
            continue;
        }
        const ureal words = as_ureal(to_ireal(texel.w)) * (uint)(sizeof(GpuWallTexel) / 4);
        const uint first = first_where(words, !is_plain);
        __global const float *sights = walls + 4 + (i / 2 ? 0 : SIGHT_WORDS / 2);
        real4 wall, rows;
        if (all_lanes(is_plain | (words == first))) {
            wall = spread_quad(walls + first);
            rows = spread_quad(sights + first);
        } else {
            wall = gather_quad(walls, words);
            rows = gather_quad(sights, words);
        }
        const real weight =
            square_weight(four, i) * ((is_plain | is_in_sight(four, i, rows)) ? 1.0f : wall.w);
        sum = add_scaled3(sum, choose3(is_plain, xyz(texel), xyz(wall)), weight);
        total += weight;
    }
    return scale3(sum, 1.0f / total);
}

INLINE real3 realtime_lookup(const BakedData *baked, __global const GpuLightmap *map,
                             TexCoord place)
{
    const ireal column = to_ireal(place.u), row = to_ireal(place.v);
    Square four;
    fetch_square(baked->realtime_texels, map, column, row, four.texels);
    four.across = place.u - to_real(column);
    four.down = place.v - to_real(row);
    real3 sum = splat3(0.0f);
    mask has_wall = mask_of(false);
#pragma unroll
    for (uint i = 0; i < 4; i++) {
        const real4 texel = four.texels[i];
        sum = add_scaled3(sum, xyz(texel), square_weight(&four, i));
        has_wall |= texel.w > 0.0f;
    }
    if (!any_lane(has_wall))
        return sum;
    return light_on_own_side(
        &four, baked->realtime_texels + 4 * PADDED_TEXELS(map->width, map->height), sum);
}

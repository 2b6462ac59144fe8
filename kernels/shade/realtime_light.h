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
    __global const float *texels;
    uint width;
    ureal words;
    bool is_shared; /* by all lanes */
    real across, down;
} Square;

INLINE real4 square_texel(const Square *four, uint i)
{
    __global const float *corner = four->texels + 4 * (i / 2 * four->width + i % 2);
    return four->is_shared ? spread_quad(corner + FIRST_LANE(four->words))
                           : gather_quad(corner, four->words);
}

INLINE real square_weight(const Square *four, uint i)
{
    return (i % 2 ? four->across : 1.0f - four->across) * (i / 2 ? four->down : 1.0f - four->down);
}

INLINE ureal sight_part(real fraction, uint is_past)
{
    return as_ureal(to_ireal(fraction * (SIGHT_SIDE / 2))) + (is_past ? 0 : SIGHT_SIDE / 2);
}

/* Leaves out the texels that a wall hides. Where it hides all four, `unseen` is the answer. */
INLINE real3 light_on_own_side(const Square *four, __global const float *walls, real3 unseen)
{
    real total = 1e-6f;
    real3 sum = scale3(unseen, total);
#pragma nounroll
    for (uint i = 0; i < 4; i++) {
        const real4 texel = square_texel(four, i);
        if (!any_lane(texel.w > 0.0f)) {
            sum = add_scaled3(sum, xyz(texel), square_weight(four, i));
            total += square_weight(four, i);
            continue;
        }
        const ureal words = as_ureal(to_ireal(texel.w)) * (uint)(sizeof(GpuWallTexel) / 4);
        const real4 wall =
            four->is_shared ? spread_quad(walls + FIRST_LANE(words)) : gather_quad(walls, words);
        const ureal bit =
            sight_part(four->down, i / 2) * SIGHT_SIDE + sight_part(four->across, i % 2);
        const ureal sight = gather_uint((__global const uint *)walls + 4, words + bit / 32);
        const mask is_plain = words == 0, is_seen = (sight >> bit % 32 & 1) != 0;
        const real weight = square_weight(four, i) * ((is_plain | is_seen) ? 1.0f : wall.w);
        sum = add_scaled3(sum, choose3(is_plain, xyz(texel), xyz(wall)), weight);
        total += weight;
    }
    return scale3(sum, 1.0f / total);
}

INLINE real3 realtime_lookup(const BakedData *baked, __global const GpuLightmap *map,
                             TexCoord place)
{
    const ireal column = to_ireal(place.u), row = to_ireal(place.v);
    const ureal words = (as_ureal(row) * map->width + as_ureal(column)) * 4;
    const Square four = {baked->realtime_texels,
                         map->width,
                         words,
                         all_lanes(words == FIRST_LANE(words)),
                         place.u - to_real(column),
                         place.v - to_real(row)};
    real3 sum = splat3(0.0f);
    mask has_wall = mask_of(false);
#pragma unroll
    for (uint i = 0; i < 4; i++) {
        const real4 texel = square_texel(&four, i);
        sum = add_scaled3(sum, xyz(texel), square_weight(&four, i));
        has_wall |= texel.w > 0.0f;
    }
    if (!any_lane(has_wall))
        return sum;
    return light_on_own_side(&four, four.texels + 4 * PADDED_TEXELS(map->width, map->height), sum);
}

/* Path guiding. Each cell of space has a histogram of incoming radiance for each of six facings,
 * trained by the prepasses. The final gather samples some rays from it and weights them by MIS, so
 * a poor guide adds noise but never bias. */
#pragma once

#include "bake/gpu_atlas.h"
#include "trace/traverse.h"

/* The axis nearest the face normal: 0 to 2 for +x, +y and +z, 3 to 5 for their opposites. */
INLINE uint facing_of(const TraceScene *scene, SurfacePoint point)
{
    const float3 normal = triangle_at(scene, point).face_normal, size = fabs(normal);
    const uint axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    return axis + 3 * ((axis == 0 ? normal.x : axis == 1 ? normal.y : normal.z) < 0.0f);
}

INLINE Basis basis_of_facing(uint facing)
{
    const uint axis = facing % 3;
    const float3 z = (float3)(axis == 0, axis == 1, axis == 2);
    return (Basis){z.zxy, z.yzx, facing < 3 ? z : -z};
}

/* Cells are a third as deep along the facing, to part walls that stand one behind another, and
 * offset from round coordinates. Those whose hashes collide share a guide. */
INLINE uint guide_number(const TraceScene *scene, GpuGuideTable table, SurfacePoint point,
                         uint facing)
{
    const float3 place =
        to_basis(basis_of_facing(facing), position_at(scene, point)) * table.cells_per_unit;
    const uint3 cell = as_uint3(floor(place * (float3)(1.0f, 1.0f, 3.0f) + 0.37f));
    return mix_pair(mix_pair(cell.x + facing, cell.y), cell.z) % table.count;
}

/* The hemisphere is projected to a disc, and each radius stretched to the edge of the guide's
 * square. This is that stretch, for a point of the disc or the square. */
INLINE float4 stretch_at(float4 x, float4 y)
{
    const float4 a = x * x + 1e-20f, b = y * y;
    return sqrt((a + b) / (a > b ? a : b));
}

INLINE int4 places_in_square(float4 coordinates)
{
    const float4 places = (coordinates + 1.0f) * (0.5f * GUIDE_SIDE);
    return convert_int4(places > 0.0f ? (places < GUIDE_SIDE - 1 ? places : GUIDE_SIDE - 1) : 0.0f);
}

/* For directions in the facing's basis. */
INLINE int4 bins_of(Directions local_directions, float4 stretch)
{
    return places_in_square(local_directions.y * stretch) * GUIDE_SIDE +
           places_in_square(local_directions.x * stretch);
}

/* Keeps the maximum, which unlike a float sum does not depend on the order of work-items. The tiny
 * floor tells a bin that has seen only darkness from one that no ray has reached. */
INLINE void guide_learn(__global float *bin, float radiance)
{
    if (radiance < 1e16f)
        atomic_max((__global uint *)bin, as_uint(max_real(radiance, 1e-18f)));
}

INLINE bool is_in_use(__global const GpuGuide *guide) { return guide->rows[GUIDE_SIDE - 1] > 0.0f; }

/* Inverts eight CDF entries that follow `before`: the index that holds `share`, plus a fraction. */
INLINE float sample_cdf(__global const float *cdf, float before, float share)
{
    const int8 passed = *(__global const float8 *)cdf <= share;
    const int4 halved = passed.lo + passed.hi;
    const int i = min(-(halved.x + halved.y + halved.z + halved.w), GUIDE_SIDE - 1);
    const float previous = cdf[max(i - 1, 0)], low = i ? previous : before;
    return i + clamp_real((share - low) / (cdf[i] - low), 0.0f, 0.9999f);
}

/* Samples a row, and then a bin in it. Both coordinates go from 0 to GUIDE_SIDE. */
INLINE float2 guide_point(__global const GpuGuide *guide, float2 u)
{
    const float y = sample_cdf(guide->rows, 0.0f, u.x);
    const int row = (int)y;
    const float low = guide->rows[max(row - 1, 0)] * (row > 0);
    const float share = low + u.y * (guide->rows[row] - low);
    return (float2)(sample_cdf(guide->bins + row * GUIDE_SIDE, low, share), y);
}

/* Two directions in the facing's basis, each twice. */
INLINE Directions guide_directions(__global const GpuGuide *guide, float2 first, float2 second)
{
    const float4 points =
        (float4)(guide_point(guide, first), guide_point(guide, second)) * (2.0f / GUIDE_SIDE) -
        1.0f;
    const float4 shrink = 1.0f / stretch_at(points.xxzz, points.yyww);
    const float4 x = points.xxzz * shrink, y = points.yyww * shrink, rest = 1.0f - x * x - y * y;
    return (Directions){x, y, sqrt(rest > 0.0f ? rest : 0.0f)};
}

/* Per steradian. */
INLINE float4 guide_pdfs(__global const GpuGuide *guide, Directions local_directions)
{
    const float4 stretch = stretch_at(local_directions.x, local_directions.y);
    const int4 bin = bins_of(local_directions, stretch), before = bin - (1 & (bin > 0));
    __global const float *cdf = guide->bins;
    const float4 low = (float4)(cdf[before.x], cdf[before.y], cdf[before.z], cdf[before.w]);
    const float4 shares =
        (float4)(cdf[bin.x], cdf[bin.y], cdf[bin.z], cdf[bin.w]) - (bin > 0 ? low : 0.0f);
    return shares * stretch * stretch * (0.25f * GUIDE_SIDE * GUIDE_SIDE) *
           (local_directions.z > 0.0f ? local_directions.z : 0.0f);
}

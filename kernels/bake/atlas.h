/* Texels of the atlas, and the surface points behind them. */
#pragma once

#include "bake/cache.h"

enum { MARK_MOVED = 1, MARK_COVERED = 2 };

typedef struct {
    GROUP_FIELDS(ATLAS_ARGUMENTS)
} Atlas;

/* Every bake kernel starts with these. A work-item handles one item from first to end; a shard
 * takes one in every `pass_stride` tiles of TILE_TEXELS items. */
#define PASS_PARAMETERS                                                                            \
    uint pass_first, uint pass_end, uint pass_stride, PARAMETERS(TRACE_ARGUMENTS),                 \
        PARAMETERS(ATLAS_ARGUMENTS)

typedef struct {
    TraceScene scene;
    Atlas atlas;
    uint item;
    bool idle;
} Pass;

INLINE uint item_in_launch(uint stride)
{
    const uint id = get_global_id(0);
    return id / TILE_TEXELS * stride * TILE_TEXELS + id % TILE_TEXELS;
}

#define PASS_FROM_PARAMETERS                                                                       \
    {                                                                                              \
        FROM_PARAMETERS(TRACE_ARGUMENTS), FROM_PARAMETERS(ATLAS_ARGUMENTS),                        \
            pass_first + item_in_launch(pass_stride),                                              \
            pass_first + item_in_launch(pass_stride) >= pass_end                                   \
    }

INLINE uint texel_index(const Atlas *atlas, int2 at) { return at.y * atlas->width + at.x; }

INLINE __global const uint *subtexels_of(const Atlas *atlas, int2 at)
{
    return atlas->subtexels + (size_t)texel_index(atlas, at) * SUBTEXELS;
}

/* For passes whose items are texels. */
INLINE int2 pass_texel(const Pass *pass)
{
    const uint tile = pass->item / TILE_TEXELS, within = pass->item % TILE_TEXELS;
    const uint columns = pass->atlas.width / TILE_SIDE;
    return (int2)(tile % columns * TILE_SIDE + within % TILE_SIDE,
                  tile / columns * TILE_SIDE + within / TILE_SIDE);
}

/* On a CPU, one work-item does a chunk of texels to fill its ray streams, and the chunk's other
 * work-items idle. Its arrays belong in a function that is not inlined: PoCL gives every work-item
 * of a group its own copy of a kernel's arrays, on one stack. */
enum { CHUNK_TEXELS = BVH_WIDTH == 8 ? 32 : 1 };

INLINE bool leads_chunk(const Pass *pass) { return !pass->idle && pass->item % CHUNK_TEXELS == 0; }

INLINE int2 chunk_texel(const Pass *pass, uint i)
{
    return pass_texel(pass) + (int2)(i % TILE_SIDE, i / TILE_SIDE);
}

INLINE bool in_atlas(const Atlas *atlas, int2 at)
{
    return (uint)at.x < (uint)atlas->width && (uint)at.y < (uint)atlas->height;
}

INLINE GpuTexel texel_at(const Atlas *atlas, int2 at)
{
    return in_atlas(atlas, at) ? atlas->texels[texel_index(atlas, at)]
                               : (GpuTexel){NO_TRIANGLE, 0.0f, 0.0f, 0};
}

/* The filter weight to the neighbour one step along x or along y. */
INLINE uint link_weight(const Atlas *atlas, int2 at, int2 step)
{
    const int2 owner = min(at, at + step);
    return in_atlas(atlas, owner) ? atlas->links[texel_index(atlas, owner)].weight[step.y != 0] : 0;
}

INLINE Cache cache_for(const Atlas *atlas, GpuBatch batch)
{
    return (Cache){atlas->cache,
                   (int2)(atlas->width, atlas->height),
                   atlas->width > 0 ? (int)batch.bounces - 1 : -1,
                   batch.cache_distance,
                   batch.is_final ? 2.0f : 1.0f,
                   atlas->texels};
}

/* Slightly off centre, since walls often stand exactly on round coordinates. */
INLINE float2 texel_centre(int2 at) { return convert_float2(at) + (float2)(0.5113f, 0.4929f); }

/* `within` goes from 0 to 1 across the subtexel. */
INLINE float2 subtexel_point(int2 at, uint subtexel, float2 within)
{
    return texel_centre(at) + ((float2)(subtexel & 1, subtexel >> 1) + within - 1.0f) * 0.5f;
}

/* Of a point on the atlas, whether inside the triangle or not. */
INLINE float2 barycentrics_of(LightmapTriangle triangle, float2 point)
{
    const float2 a = triangle.edges[0], b = triangle.edges[1];
    const float2 p = point - triangle.corner;
    return (float2)(cross2f(p, b), cross2f(a, p)) / cross2f(a, b);
}

INLINE bool is_inside(float2 uv) { return uv.x >= 0.0f && uv.y >= 0.0f && uv.x + uv.y <= 1.0f; }

INLINE float2 nearest_barycentrics(LightmapTriangle triangle, float2 point)
{
    const float2 uv = barycentrics_of(triangle, point);
    if (is_inside(uv))
        return uv;
    const float2 a = triangle.edges[0], b = triangle.edges[1], c = b - a;
    const float2 p = point - triangle.corner;
    const float s = saturate(dot2f(p, a) / dot2f(a, a)), t = saturate(dot2f(p, b) / dot2f(b, b));
    const float r = saturate(dot2f(p - a, c) / dot2f(c, c));
    const float2 off_a = p - a * s, off_b = p - b * t, off_c = p - a - c * r;
    const float to_a = dot2f(off_a, off_a), to_b = dot2f(off_b, off_b);
    if (dot2f(off_c, off_c) < min_real(to_a, to_b))
        return (float2)(1.0f - r, r);
    return to_a < to_b ? (float2)(s, 0.0f) : (float2)(0.0f, t);
}

INLINE float distance_to_triangle(LightmapTriangle triangle, float2 point)
{
    if (is_inside(barycentrics_of(triangle, point)))
        return 0.0f;
    return length2f(atlas_position(triangle, nearest_barycentrics(triangle, point)) - point);
}

/* The nearest point of the triangle, inset by about 0.06 texels: a point on the very edge would lie
 * in the plane of the wall that meets it there, and see both its sides. */
INLINE SurfacePoint point_near(const TraceScene *scene, uint primitive, float2 point)
{
    const SurfacePoint on = point_on_primitive(scene, primitive, 0.0f);
    const LightmapTriangle triangle = lightmap_triangle_at(scene, on);
    const float2 plain = barycentrics_of(triangle, point);
    if (plain.x > 0.02f && plain.y > 0.02f && plain.x + plain.y < 0.98f)
        return (SurfacePoint){on.instance, on.triangle, plain};
    const float2 a = triangle.edges[0], b = triangle.edges[1];
    const float2 sides = (float2)(length2f(b), length2f(a));
    const float perimeter = sides.x + sides.y + length2f(b - a);
    const float shrink =
        min_real(0.03f * perimeter / abs_real(cross2f(a, b)), min_real(1.0f / perimeter, 0.5f));
    const float2 incentre = sides / max_real(perimeter, 1e-20f);
    const float2 middle = atlas_position(triangle, incentre);
    const float2 uv = nearest_barycentrics(triangle, middle + (point - middle) / (1.0f - shrink));
    return (SurfacePoint){on.instance, on.triangle, uv + (incentre - uv) * shrink};
}

/* A point of the texel on the anchor's side of every wall; `u` goes from 0 to 1 across it. */
INLINE SurfacePoint sample_texel(const Pass *pass, int2 at, GpuTexel texel, float2 u)
{
    const int2 quarter = convert_int2(u * 2.0f);
    const uint subtexel = quarter.x + 2 * quarter.y;
    if (!(texel.flags >> subtexel & 1))
        return anchor_of(&pass->scene, texel);
    const float2 within = texel.flags & TEXEL_CLEAR ? u * 2.0f - convert_float2(quarter) : 0.5f;
    return point_near(&pass->scene, subtexels_of(&pass->atlas, at)[subtexel],
                      subtexel_point(at, subtexel, within));
}

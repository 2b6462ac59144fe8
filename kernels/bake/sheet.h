/* Texels of the sheet, and the surface points behind them. */
#pragma once

#include "bake/cache.h"

/* Whether a texel and its right or lower neighbour are one stretch of open surface. */
typedef struct {
    uchar weight[2]; /* how alike their light should be; 0 for not at all */
    uchar cuts;      /* a bit each: they are in one chart, but a surface stands between them */
    uchar marks;     /* for neighbours to read while flags are being written */
} Links;

enum { MARK_MOVED = 1, MARK_COVERED = 2 };

typedef struct {
    int2 size;
    __global uint *sites; /* SITE_COUNT triangles per texel */
    __global GpuTexel *texels;
    __global Links *links;
    __global uint *cache;
} Sheet;

/* Every kernel of the bake starts with these, and handles one of the items from first to end. Of
 * the runs of TILE_TEXELS items, it takes one in every `pass_stride`. */
#define PASS_PARAMETERS                                                                            \
    uint pass_first, uint pass_end, uint pass_stride, WORLD_PARAMETERS, uint sheet_width,          \
        uint sheet_height, __global uint *sheet_sites, __global GpuTexel *sheet_texels,            \
        __global Links *sheet_links, __global uint *sheet_cache

typedef struct {
    World world;
    Sheet sheet;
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
        WORLD_FROM_PARAMETERS,                                                                     \
            {(int2)(sheet_width, sheet_height), sheet_sites, sheet_texels, sheet_links,            \
             sheet_cache},                                                                         \
            pass_first + item_in_launch(pass_stride),                                              \
            pass_first + item_in_launch(pass_stride) >= pass_end                                   \
    }

INLINE uint texel_index(const Sheet *sheet, int2 at) { return at.y * sheet->size.x + at.x; }

INLINE __global const uint *sites_of(const Sheet *sheet, int2 at)
{
    return sheet->sites + (size_t)texel_index(sheet, at) * SITE_COUNT;
}

/* For passes whose items are texels. */
INLINE int2 pass_texel(const Pass *pass)
{
    const uint tile = pass->item / TILE_TEXELS, within = pass->item % TILE_TEXELS;
    const uint columns = pass->sheet.size.x / TILE_SIDE;
    return (int2)(tile % columns * TILE_SIDE + within % TILE_SIDE,
                  tile / columns * TILE_SIDE + within / TILE_SIDE);
}

/* Where bundles are large, one work-item does a run of texels so as to fill them, and the run's
 * other work-items idle. Its arrays belong in a function that is not inlined: PoCL gives every
 * work-item of a group its own copy of a kernel's, on one stack. */
enum { RUN_TEXELS = BVH_WIDTH == 8 ? 32 : 1 };

INLINE bool leads_run(const Pass *pass) { return !pass->idle && pass->item % RUN_TEXELS == 0; }

INLINE int2 run_texel(const Pass *pass, uint i)
{
    return pass_texel(pass) + (int2)(i % TILE_SIDE, i / TILE_SIDE);
}

INLINE bool on_sheet(const Sheet *sheet, int2 at)
{
    return (uint)at.x < (uint)sheet->size.x && (uint)at.y < (uint)sheet->size.y;
}

INLINE GpuTexel texel_at(const Sheet *sheet, int2 at)
{
    return on_sheet(sheet, at) ? sheet->texels[texel_index(sheet, at)]
                               : (GpuTexel){NO_TRIANGLE, 0.0f, 0.0f, 0};
}

/* To the neighbour one step along x or along y. */
INLINE uint link_weight(const Sheet *sheet, int2 at, int2 step)
{
    const int2 owner = min(at, at + step);
    return on_sheet(sheet, owner) ? sheet->links[texel_index(sheet, owner)].weight[step.y != 0] : 0;
}

INLINE Cache cache_for(const Sheet *sheet, GpuBatch batch)
{
    return (Cache){sheet->cache,
                   sheet->size,
                   sheet->size.x > 0 ? (int)batch.bounces - 1 : -1,
                   batch.cache_distance,
                   batch.is_final ? 2.0f : 1.0f,
                   sheet->texels};
}

/* Off the round numbers at which a wall is likely to stand exactly. */
INLINE float2 texel_centre(int2 at) { return convert_float2(at) + (float2)(0.5113f, 0.4929f); }

/* `within` runs from 0 to 1 across the site. */
INLINE float2 site_point(int2 at, uint site, float2 within)
{
    return texel_centre(at) + ((float2)(site & 1, site >> 1) + within - 1.0f) * 0.5f;
}

/* The coordinates of a sheet point in a triangle's plane, whether inside it or not. */
INLINE float2 patch_coordinates(__global const GpuPatch *patch, float2 point)
{
    const float2 a = FLOAT2(patch->edges[0]), b = FLOAT2(patch->edges[1]);
    const float2 p = point - FLOAT2(patch->corner);
    return (float2)(cross2f(p, b), cross2f(a, p)) / cross2f(a, b);
}

INLINE bool is_inside(float2 uv) { return uv.x >= 0.0f && uv.y >= 0.0f && uv.x + uv.y <= 1.0f; }

INLINE float2 nearest_coordinates(__global const GpuPatch *patch, float2 point)
{
    const float2 uv = patch_coordinates(patch, point);
    if (is_inside(uv))
        return uv;
    const float2 a = FLOAT2(patch->edges[0]), b = FLOAT2(patch->edges[1]), c = b - a;
    const float2 p = point - FLOAT2(patch->corner);
    const float s = saturate(dot2f(p, a) / dot2f(a, a)), t = saturate(dot2f(p, b) / dot2f(b, b));
    const float r = saturate(dot2f(p - a, c) / dot2f(c, c));
    const float2 off_a = p - a * s, off_b = p - b * t, off_c = p - a - c * r;
    const float to_a = dot2f(off_a, off_a), to_b = dot2f(off_b, off_b);
    if (dot2f(off_c, off_c) < min_real(to_a, to_b))
        return (float2)(1.0f - r, r);
    return to_a < to_b ? (float2)(s, 0.0f) : (float2)(0.0f, t);
}

INLINE float patch_distance(__global const GpuPatch *patch, float2 point)
{
    if (is_inside(patch_coordinates(patch, point)))
        return 0.0f;
    return length2f(spot_on_sheet(patch, nearest_coordinates(patch, point)) - point);
}

/* The nearest point of a slightly shrunken triangle: one on the very edge would lie in the plane
 * of the wall that meets it there, and see both sides. */
INLINE Spot spot_near(const World *world, uint triangle, float2 point)
{
    __global const GpuPatch *patch = &world->patches[triangle];
    const float2 plain = patch_coordinates(patch, point);
    if (plain.x > 0.02f && plain.y > 0.02f && plain.x + plain.y < 0.98f)
        return (Spot){triangle, plain};
    const float2 a = FLOAT2(patch->edges[0]), b = FLOAT2(patch->edges[1]);
    const float2 sides = (float2)(length2f(b), length2f(a));
    const float perimeter = sides.x + sides.y + length2f(b - a);
    const float shrink =
        min_real(0.03f * perimeter / abs_real(cross2f(a, b)), min_real(1.0f / perimeter, 0.5f));
    const float2 incentre = sides / max_real(perimeter, 1e-20f);
    const float2 middle = spot_on_sheet(patch, incentre);
    const float2 uv = nearest_coordinates(patch, middle + (point - middle) / (1.0f - shrink));
    return (Spot){triangle, uv + (incentre - uv) * shrink};
}

/* A point of the texel that is on the anchor's side of every wall; `u` runs from 0 to 1 across. */
INLINE Spot sample_spot(const Pass *pass, int2 at, GpuTexel texel, float2 u)
{
    const int2 quarter = convert_int2(u * 2.0f);
    const uint site = quarter.x + 2 * quarter.y;
    if (!(texel.flags >> site & 1))
        return anchor_of(texel);
    const float2 within = texel.flags & TEXEL_CLEAR ? u * 2.0f - convert_float2(quarter) : 0.5f;
    return spot_near(&pass->world, sites_of(&pass->sheet, at)[site], site_point(at, site, within));
}

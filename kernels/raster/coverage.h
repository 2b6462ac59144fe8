/* What both shapes of the tile kernel share: which pixels of a tile a triangle wins. */
#pragma once

#include "common/pixels.h"
#include "raster/boxes.h"
#include "raster/cutout.h"

/* In texels: as far as the shadow filter reaches, so that a plane never shadows itself. */
#define SLOPE_BIAS 1.5f

/* The numbers that describe a triangle within a tile. The ramps take three each. */
enum {
    TERM_EDGE_A = 0, /* opposite corner a */
    TERM_EDGE_B = 3,
    TERM_EDGE_C = 6,
    TERM_DEPTH = 9,
    TERM_THRESHOLDS = 12,
    TERM_CORNER_SCALES = 15, /* turn edge values into weights of the corners */
    TERM_COUNT = 18
};

typedef struct {
    int left, top; /* from the window's corner */
    __global const uint *column_bin, *row_bin;
} Tile;

INLINE Tile tile_at(const GpuRaster *raster, __global const uint *bins, uint index)
{
    const uint x = index % raster->tiles_x, y = index / raster->tiles_x;
    return (Tile){x * TILE_WIDTH, y * TILE_HEIGHT, bins + x * raster->bin_words,
                  bins + (raster->tiles_x + y) * raster->bin_words};
}

INLINE Boxes boxes_within_tile(Boxes b, Tile tile)
{
    return (Boxes){max(b.left - tile.left, 0), max(b.top - tile.top, 0),
                   min(b.right - tile.left, TILE_WIDTH - 1),
                   min(b.bottom - tile.top, TILE_HEIGHT - 1)};
}

INLINE mask boxes_hold_pixels(Boxes b) { return (b.left <= b.right) & (b.top <= b.bottom); }

INLINE void put_ramp(real *terms, Ramp ramp)
{
    terms[0] = ramp.per_x;
    terms[1] = ramp.per_y;
    terms[2] = ramp.base;
}

/* Whether an edge lets in any of a box, judged generously at its best corner. */
INLINE mask edge_admits(Ramp edge, Boxes b)
{
    const real x = edge.per_x > 0.0f ? to_real(b.right) + 0.25f : to_real(b.left) - 0.25f;
    const real y = edge.per_y > 0.0f ? to_real(b.bottom) + 0.25f : to_real(b.top) - 0.25f;
    return edge.per_x * x + edge.per_y * y + edge.base >= 0.0f;
}

/* Fills the terms, and yields the lanes whose triangle may touch its box. */
INLINE mask set_up_triangles(const GpuRaster *raster, Tile tile, Triangle t, Boxes boxes,
                             real terms[TERM_COUNT])
{
    const float x = (raster->window.x + tile.left) + 0.5f, y = (raster->window.y + tile.top) + 0.5f;
    const DepthPlane plane = depth_plane(&raster->projection, t);
    real base =
        plane.anchor.z + plane.per_x * (x - plane.anchor.x) + plane.per_y * (y - plane.anchor.y);
    if (RASTER_PASS == PASS_SHADOW)
        base -= SLOPE_BIAS * (abs_real(plane.per_x) + abs_real(plane.per_y));
    put_ramp(terms + TERM_DEPTH, (Ramp){plane.per_x, plane.per_y, base});

    const Corner a = corner_relative_to(t.a, x, y, 0.0f), b = corner_relative_to(t.b, x, y, 0.0f);
    const Corner c = corner_relative_to(t.c, x, y, 0.0f);
    const real sign = plane.area > 0.0f ? (real)1.0f : -1.0f;
    const Ramp edges[3] = {edge_ramp(b, c, sign), edge_ramp(c, a, sign), edge_ramp(a, b, sign)};
    const real scales[3] = {t.a.z, t.b.z, t.c.z};
    mask touches = boxes_hold_pixels(boxes);
#pragma unroll
    for (int i = 0; i < 3; i++) {
        put_ramp(terms + 3 * i, edges[i]);
        terms[TERM_THRESHOLDS + i] = edge_threshold(edges[i]);
        terms[TERM_CORNER_SCALES + i] = raster->projection.perspective ? scales[i] : 1.0f;
        touches &= edge_admits(edges[i], boxes);
    }
    return touches;
}

INLINE real ramp_at(const float *ramp, real x, real y)
{
#pragma OPENCL FP_CONTRACT ON
    return ramp[0] * x + (ramp[1] * y + ramp[2]);
}

/* The pixels of a patch while triangles compete for them. */
typedef struct {
    real depth;
#if RASTER_PASS != PASS_SHADOW
    ureal id;
#endif
#if RASTER_PASS == PASS_PEEL
    real behind;
#endif
} Contest;

/* `cutout` is null for the usual triangle, which is opaque and wholly ahead of the near plane. */
INLINE void draw_patch(Contest *contest, const float terms[TERM_COUNT], real x, real y, uint id,
                       bool is_inside, const Cutout *cutout, float nearest)
{
    const real3 edges = {ramp_at(terms + TERM_EDGE_A, x, y), ramp_at(terms + TERM_EDGE_B, x, y),
                         ramp_at(terms + TERM_EDGE_C, x, y)};
    const real depth = ramp_at(terms + TERM_DEPTH, x, y);
    const float *least = terms + TERM_THRESHOLDS;
    mask wins = is_inside ? mask_of(true)
                          : (edges.x > least[0]) & (edges.y > least[1]) & (edges.z > least[2]);
#if RASTER_PASS == PASS_PEEL
    wins &= (depth > contest->behind) & (depth < contest->depth);
#else
    wins &= depth > contest->depth;
#endif
    if (cutout) {
        wins &= depth <= nearest;
        if (cutout->material && any_lane(wins))
            wins &= cutout_keeps(cutout, wins, edges, terms + TERM_CORNER_SCALES, x, y);
    }
    contest->depth = wins ? depth : contest->depth;
#if RASTER_PASS != PASS_SHADOW
    contest->id = wins ? (ureal)id : contest->id;
#else
    (void)id;
#endif
}

/* (x, y) is the patch's corner within the window. */
INLINE uint target_index(const GpuWindow *window, uint x, uint y)
{
    if (RASTER_PASS == PASS_SHADOW)
        return window->start + y * ROW_STRIDE(window->width) + x;
    return PIXEL_INDEX(x, y, (uint)window->width / CELL_SIDE);
}

typedef struct {
    GROUP_FIELDS(TARGET_ARGUMENTS)
} Target;

INLINE Contest open_contest(const GpuRaster *raster, Target target, uint x, uint y)
{
    const uint index = target_index(&raster->window, x, y);
    const bool resumes = raster->first_word > 0;
    Contest contest;
#if RASTER_PASS == PASS_SHADOW
    contest.depth =
        resumes ? gather_real(target.depths + index,
                              as_ureal(patch_y() * ROW_STRIDE(raster->window.width) + patch_x()))
                : -FLT_MAX;
#else
    const float start = RASTER_PASS == PASS_PEEL ? FLT_MAX : raster->projection.farthest_depth;
    contest.depth = resumes ? LANES_AT(real, target.depths, index) : start;
    contest.id = resumes ? LANES_AT(ureal, target.ids, index) : NO_TRIANGLE;
#endif
#if RASTER_PASS == PASS_PEEL
    contest.behind = LANES_AT(const real, target.behind, index);
#endif
    return contest;
}

INLINE void close_contest(const GpuRaster *raster, Target target, uint x, uint y, Contest contest)
{
    const uint index = target_index(&raster->window, x, y);
#if RASTER_PASS == PASS_SHADOW
    store_patch_rows((__global uint *)target.depths + index, ROW_STRIDE(raster->window.width),
                     as_ureal(contest.depth));
#else
    store_past_cache((__global uint *)target.depths + index, as_ureal(contest.depth));
    store_past_cache(target.ids + index, contest.id);
#endif
}

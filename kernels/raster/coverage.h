/* Edge equations and the depth test, which both forms of the tile kernel use. */
#pragma once

#include "common/pixels.h"
#include "raster/boxes.h"
#include "raster/cutout.h"

/* A triangle as set up for a tile. Each equation takes three terms. */
enum {
    TERM_EDGE_A = 0, /* opposite corner a */
    TERM_EDGE_B = 3,
    TERM_EDGE_C = 6,
    TERM_DEPTH = 9,
    TERM_THRESHOLDS = 12,
    TERM_CORNER_SCALES = 15, /* turn edge values into perspective-correct barycentrics */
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

INLINE void put_equation(real *terms, PlaneEquation equation)
{
    terms[0] = equation.per_x;
    terms[1] = equation.per_y;
    terms[2] = equation.base;
}

/* Trivial reject: tests an edge at the corner of the box that lies farthest inside, which is moved
 * a quarter of a pixel further to outweigh rounding. */
INLINE mask edge_may_pass(PlaneEquation edge, Boxes b)
{
    const real x = edge.per_x > 0.0f ? to_real(b.right) + 0.25f : to_real(b.left) - 0.25f;
    const real y = edge.per_y > 0.0f ? to_real(b.bottom) + 0.25f : to_real(b.top) - 0.25f;
    return edge.per_x * x + edge.per_y * y + edge.base >= 0.0f;
}

/* Fills the terms, and returns the lanes whose triangle may cover a pixel of its box. */
INLINE mask set_up_triangles(const GpuRaster *raster, Tile tile, Triangle t, Boxes boxes,
                             real terms[TERM_COUNT])
{
    const float x = (raster->window.x + tile.left) + 0.5f, y = (raster->window.y + tile.top) + 0.5f;
    const DepthPlane plane = depth_plane(&raster->projection, t);
    real base =
        plane.anchor.z + plane.per_x * (x - plane.anchor.x) + plane.per_y * (y - plane.anchor.y);
    if (RASTER_PASS == PASS_SHADOW)
        base -= raster->projection.slope_bias * (abs_real(plane.per_x) + abs_real(plane.per_y));
    put_equation(terms + TERM_DEPTH, (PlaneEquation){plane.per_x, plane.per_y, base});

    const Corner a = corner_relative_to(t.a, x, y, 0.0f), b = corner_relative_to(t.b, x, y, 0.0f);
    const Corner c = corner_relative_to(t.c, x, y, 0.0f);
    const real sign = plane.area > 0.0f ? (real)1.0f : -1.0f;
    const PlaneEquation edges[3] = {edge_equation(b, c, sign), edge_equation(c, a, sign),
                                    edge_equation(a, b, sign)};
    const real scales[3] = {t.a.z, t.b.z, t.c.z};
    mask touches = boxes_hold_pixels(boxes);
#pragma unroll
    for (int i = 0; i < 3; i++) {
        put_equation(terms + 3 * i, edges[i]);
        terms[TERM_THRESHOLDS + i] = edge_threshold(edges[i]);
        terms[TERM_CORNER_SCALES + i] = raster->projection.perspective ? scales[i] : 1.0f;
        touches &= edge_may_pass(edges[i], boxes);
    }
    return touches;
}

INLINE real equation_at(const float *equation, real x, real y)
{
#pragma OPENCL FP_CONTRACT ON
    return equation[0] * x + (equation[1] * y + equation[2]);
}

/* The state of a patch's depth test: what has passed so far. */
typedef struct {
    real depth;
#if RASTER_PASS != PASS_SHADOW
    ureal id;
#endif
#if RASTER_PASS == PASS_PEEL
    real behind;
#endif
} DepthTest;

/* `is_inside` skips the edge tests. `cutout` is null for a triangle that is opaque and wholly ahead
 * of the near plane; any other gets the near-plane test and, if its material has one, the alpha
 * test. */
INLINE void draw_patch(DepthTest *test, const float terms[TERM_COUNT], real x, real y, uint id,
                       bool is_inside, const Cutout *cutout, float nearest)
{
    const real3 edges = {equation_at(terms + TERM_EDGE_A, x, y),
                         equation_at(terms + TERM_EDGE_B, x, y),
                         equation_at(terms + TERM_EDGE_C, x, y)};
    const real depth = equation_at(terms + TERM_DEPTH, x, y);
    const float *least = terms + TERM_THRESHOLDS;
    mask passes = is_inside ? mask_of(true)
                            : (edges.x > least[0]) & (edges.y > least[1]) & (edges.z > least[2]);
#if RASTER_PASS == PASS_PEEL
    passes &= (depth > test->behind) & (depth < test->depth);
#else
    passes &= depth > test->depth;
#endif
    if (cutout) {
        passes &= depth <= nearest;
        if (cutout->material && any_lane(passes))
            passes &= cutout_keeps(cutout, passes, edges, terms + TERM_CORNER_SCALES, x, y);
    }
    test->depth = passes ? depth : test->depth;
#if RASTER_PASS != PASS_SHADOW
    test->id = passes ? (ureal)id : test->id;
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

INLINE DepthTest begin_depth_test(const GpuRaster *raster, Target target, uint x, uint y)
{
    const uint index = target_index(&raster->window, x, y);
    const bool resumes = raster->first_word > 0;
    DepthTest test;
#if RASTER_PASS == PASS_SHADOW
    test.depth =
        resumes ? gather_real(target.depths + index,
                              as_ureal(patch_y() * ROW_STRIDE(raster->window.width) + patch_x()))
                : -FLT_MAX;
#else
    const float start = RASTER_PASS == PASS_PEEL ? FLT_MAX : raster->projection.farthest_depth;
    test.depth = resumes ? LANES_AT(real, target.depths, index) : start;
    test.id = resumes ? LANES_AT(ureal, target.ids, index) : NO_TRIANGLE;
#endif
#if RASTER_PASS == PASS_PEEL
    test.behind = LANES_AT(const real, target.behind, index);
#endif
    return test;
}

INLINE void end_depth_test(const GpuRaster *raster, Target target, uint x, uint y, DepthTest test)
{
    const uint index = target_index(&raster->window, x, y);
#if RASTER_PASS == PASS_SHADOW
    store_patch_rows((__global uint *)target.depths + index, ROW_STRIDE(raster->window.width),
                     as_ureal(test.depth));
#else
    store_nontemporal((__global uint *)target.depths + index, as_ureal(test.depth));
    store_nontemporal(target.ids + index, test.id);
#endif
}

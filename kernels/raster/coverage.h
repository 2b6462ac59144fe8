/* Edge equations and the depth test, which both forms of the tile kernel use. */
#pragma once

#include "common/compress.h"
#include "raster/boxes.h"
#include "raster/cutout.h"
#include "raster/target.h"

/* A triangle as set up for a tile. Each equation takes three terms. */
enum {
    TERM_EDGE_A = 0, /* opposite corner a */
    TERM_EDGE_B = 3,
    TERM_EDGE_C = 6,
    TERM_DEPTH = 9,
    TERM_THRESHOLDS = 12,
    TERM_CORNER_SCALES = 15, /* turn edge values into perspective-correct barycentrics */
    /* For each coverage sample: its three thresholds, and what it adds to the depth. */
    TERM_SAMPLES = 18,
    TERM_COUNT = TERM_SAMPLES + 4 * COVERAGE_SAMPLES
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
    const float margin = SAMPLE_REACH + 0.25f;
    const real x = edge.per_x > 0.0f ? to_real(b.right) + margin : to_real(b.left) - margin;
    const real y = edge.per_y > 0.0f ? to_real(b.bottom) + margin : to_real(b.top) - margin;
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
    FOR_COVERAGE_SAMPLES (s) {
        const float dx = SAMPLE_X(COVERAGE_SAMPLES, s), dy = SAMPLE_Y(COVERAGE_SAMPLES, s);
        real *own = terms + TERM_SAMPLES + 4 * (s - 1);
#pragma unroll
        for (int i = 0; i < 3; i++)
            own[i] = edge_threshold_at(edges[i], dx, dy);
        own[3] = plane.per_x * dx + plane.per_y * dy;
    }
    return touches;
}

INLINE real equation_at(const float *equation, real x, real y)
{
#pragma OPENCL FP_CONTRACT ON
    return equation[0] * x + (equation[1] * y + equation[2]);
}

INLINE mask passes_depth_test(const SampleTest *test, real depth)
{
#if RASTER_PASS == PASS_PEEL
    return (depth > test->behind) & (depth < test->depth);
#else
    return depth > test->depth;
#endif
}

/* A triangle at each sample of a patch. */
typedef struct {
    real3 edges[1 + COVERAGE_SAMPLES];
    real depths[1 + COVERAGE_SAMPLES];
    mask passes[1 + COVERAGE_SAMPLES];
} PatchSamples;

/* `is_inside` skips the edge tests. Returns the lanes in which any sample passes. */
INLINE mask test_patch(const DepthTest *test, const float terms[TERM_COUNT], real x, real y,
                       bool is_inside, bool clips, float nearest, PatchSamples *out)
{
    const real3 edges = {equation_at(terms + TERM_EDGE_A, x, y),
                         equation_at(terms + TERM_EDGE_B, x, y),
                         equation_at(terms + TERM_EDGE_C, x, y)};
    const real depth = equation_at(terms + TERM_DEPTH, x, y);
    mask any_passes = 0;
    FOR_SAMPLES (s) {
        const float *least = terms + (s == 0 ? TERM_THRESHOLDS : TERM_SAMPLES + 4 * (s - 1));
        out->edges[s] = s == 0 ? edges : sub3(edges, LOAD3(least));
        out->depths[s] = s == 0 ? depth : depth + least[3];
        mask passes = is_inside
                          ? mask_of(true)
                          : (edges.x > least[0]) & (edges.y > least[1]) & (edges.z > least[2]);
        passes &= passes_depth_test(test->samples + s, out->depths[s]);
        if (clips)
            passes &= out->depths[s] <= nearest;
        out->passes[s] = passes;
        any_passes |= passes;
    }
    return any_passes;
}

INLINE void write_sample(SampleTest *test, mask passes, real depth, uint id)
{
    masked_store_real(&test->depth, depth, passes);
#if RASTER_PASS != PASS_SHADOW
    masked_store_uint(&test->id, id, passes);
#else
    (void)id;
#endif
}

/* `cutout` is null for a triangle that is opaque and wholly ahead of the near plane; any other gets
 * the near-plane test and, if its material has one, the alpha test. */
INLINE void draw_patch(DepthTest *test, const float terms[TERM_COUNT], real x, real y, uint id,
                       bool is_inside, const Cutout *cutout, float nearest)
{
    PatchSamples at;
    test_patch(test, terms, x, y, is_inside, cutout != 0, nearest, &at);
    FOR_SAMPLES (s) {
        if (cutout && cutout->material && any_lane(at.passes[s]))
            at.passes[s] &=
                cutout_keeps(cutout, at.passes[s],
                             cutout_point(cutout, at.edges[s], terms + TERM_CORNER_SCALES), x, y);
        write_sample(test->samples + s, at.passes[s], at.depths[s], id);
    }
}

/* Filters shadow maps: 1 where the light arrives, 0 where it is blocked. */
#pragma once

#include "shade/camera.h"

/* In texels, along the normal. The maps' slope bias does the rest. */
#define NORMAL_OFFSET 0.5f

typedef struct {
    __global const GpuShadowView *views;
    __global const float *still, *moving;
} ShadowMaps;

/* Which of 3 x 3 texels let the light by. */
typedef struct {
    mask open[3][3];
} Taps;

/* (x, y) is the top left tap. Yields whether any lane lay in the window; outside nothing blocks. */
INLINE bool test_layer(__global const float *texels, __global const GpuWindow *window, ireal x,
                       ireal y, real depth, mask wanted, Taps *taps)
{
    x -= window->x;
    y -= window->y;
    const mask inside =
        wanted & ((x | y) >= 0) & (x < window->width - 2) & (y < window->height - 2);
    if (!any_lane(inside))
        return false;
    const ureal index = as_ureal(inside ? y * window->width + x : 0);
    depth = inside ? depth : FLT_MAX;
#pragma unroll
    for (int row = 0; row < 3; row++) {
        const real4 blockers = gather_quad(texels + window->start + row * window->width, index);
        taps->open[row][0] &= depth >= blockers.x;
        taps->open[row][1] &= depth >= blockers.y;
        taps->open[row][2] &= depth >= blockers.z;
    }
    return true;
}

/* `t` is the place in the middle texel. Hard shadows are bilinear; soft ones a quadratic spline. */
INLINE real3 tap_weights(real t, bool hard)
{
    const real before = hard ? greater(0.5f - t, 0.0f) : 0.5f * square(1.0f - t);
    const real after = hard ? greater(t - 0.5f, 0.0f) : 0.5f * square(t);
    return (real3){before, 1.0f - before - after, after};
}

INLINE real filter_view(const ShadowMaps *maps, __global const GpuShadowView *view, real3 position,
                        real3 normal, bool hard, mask wanted)
{
    __global const GpuProjection *projection = &view->projection;
    real3 d = sub3(position, LOAD3(projection->origin));
    real offset = NORMAL_OFFSET * view->texel_size;
    if (projection->perspective)
        offset *= dot3(d, LOAD3(projection->forward));
    d = add_scaled3(d, normal, offset);
    const real distance = dot3(d, LOAD3(projection->forward));
    const real depth =
        projection->perspective ? 1.0f / greater(distance, projection->near) : -distance;
    const real scale = projection->perspective ? depth : 1.0f;
    const real x =
        clamped(dot3(d, LOAD3(projection->x)) * scale + projection->centre[0], -8.0f, 1e6f);
    const real y =
        clamped(dot3(d, LOAD3(projection->y)) * scale + projection->centre[1], -8.0f, 1e6f);
    const ireal column = to_ireal(x), row = to_ireal(y);

    const mask yes = mask_of(true);
    Taps taps = {{{yes, yes, yes}, {yes, yes, yes}, {yes, yes, yes}}};
    bool tested = test_layer(maps->still, &view->still, column - 1, row - 1, depth, wanted, &taps);
    if (view->moving.width)
        tested |=
            test_layer(maps->moving, &view->moving, column - 1, row - 1, depth, wanted, &taps);
    if (!tested)
        return 1.0f;

    const real3 across = tap_weights(x - to_real(column), hard),
                down = tap_weights(y - to_real(row), hard);
    real rows[3];
#pragma unroll
    for (int i = 0; i < 3; i++)
        rows[i] = (taps.open[i][0] ? across.x : 0.0f) + (taps.open[i][1] ? across.y : 0.0f) +
                  (taps.open[i][2] ? across.z : 0.0f);
    return dot3(down, (real3){rows[0], rows[1], rows[2]});
}

/* Which of a light's views holds each point: its cascade, or its face in the order +X -X +Y ... */
INLINE ireal shadow_view_number(__global const GpuLiveLight *live, const Point *point)
{
    if (live->light.type == LIGHT_DIRECTIONAL) {
        __global const float *ends = live->cascade_ends;
        return ((point->distance > ends[0]) & 1) + ((point->distance > ends[1]) & 1) +
               ((point->distance > ends[2]) & 1);
    }
    if (live->view_count == 1)
        return 0;
    const real3 d = sub3(point->position, LOAD3(live->light.position));
    const real x = absolute(d.x), y = absolute(d.y), z = absolute(d.z);
    const mask along_x = (x >= y) & (x >= z), along_y = y >= z;
    const real major = along_x ? d.x : along_y ? d.y : d.z;
    return (along_x ? (ireal)0 : along_y ? (ireal)2 : 4) + ((major < 0.0f) & 1);
}

/* Lanes that are not `wanted` get 1. `index` is the patch's, for maps given in screen space. */
INLINE real shadow_lookup(const ShadowMaps *maps, __global const GpuLiveLight *live,
                          __global const GpuFrame *frame, uint index, const Point *point,
                          real3 normal, mask wanted)
{
    if (live->map == SHADOW_MAP_SCREEN)
        return wanted ? LANES_AT(const real,
                                 maps->still + (size_t)live->first_view * frame->extent.pixel_count,
                                 index)
                      : 1.0f;
    real visibility = 1.0f;
    if (live->view_count == 0 || !any_lane(wanted))
        return visibility;
    const ureal numbers = as_ureal(shadow_view_number(live, point));
    do {
        const uint number = first_where(numbers, wanted);
        const mask in_view = wanted & (numbers == number);
        const real filtered =
            filter_view(maps, maps->views + live->first_view + number, point->position, normal,
                        live->light.shadows == SHADOWS_HARD, in_view);
        visibility = in_view ? filtered : visibility;
        wanted &= !in_view;
    } while (LANES > 1 && any_lane(wanted));
    return visibility;
}

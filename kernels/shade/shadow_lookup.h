/* Percentage-closer filtering (PCF) over 3 x 3 texels: 1 where the light arrives, 0 where it is
 * blocked. */
#pragma once

#include "common/texel_cache.h"
#include "shade/baked_shadow.h"
#include "shade/shadow_contact.h"

/* The 3 x 3 texels round a point, in one layer. */
typedef struct {
    UintLanes index; /* of the top left one, in the texel cache or else in the layer */
    real depth;      /* the receiver's; FLT_MAX, which nothing blocks, outside the layer's window */
} Taps;

/* Returns whether any wanted lane lies in the window. `cached_corner` may come out as
 * NOT_CACHED. */
INLINE bool find_taps(Taps *taps, uint *cached_corner, __global const float *texels,
                      const GpuWindow *window, MapPoint point, mask wanted)
{
    const ireal x = to_ireal(point.x) - (window->x + 1), y = to_ireal(point.y) - (window->y + 1);
    const mask inside =
        wanted & ((x | y) >= 0) & (x < window->width - 2) & (y < window->height - 2);
    const uint stride = ROW_STRIDE(window->width);
    __global const uint *layer = (__global const uint *)texels + window->start;
    taps->depth = inside ? point.depth : FLT_MAX;
    *cached_corner = NOT_CACHED;
#ifdef HAS_TEXEL_CACHE
    const CacheRegion region = texel_cache_region(as_ureal(x), as_ureal(y), inside, 3, 8,
                                                  window->width - 8, window->height - 8);
    if (region.fits) {
        taps->index.all = region.word;
        *cached_corner = region.top * stride + region.left;
        prefetch_texel_cache(layer + *cached_corner, stride);
        return any_lane(inside);
    }
#endif
    taps->index.all = as_ureal(inside ? y * (int)stride + x : 0);
    prefetch_rows(layer, &taps->index, 2 * stride);
    return any_lane(inside);
}

INLINE real3 unblocked(real3 weights, real depth, real3 blockers)
{
    return (real3){depth >= blockers.x ? weights.x : 0.0f, depth >= blockers.y ? weights.y : 0.0f,
                   depth >= blockers.z ? weights.z : 0.0f};
}

/* Zeroes the weights of the taps that are blocked, row by row. */
INLINE void block_taps(const Taps *taps, uint cached_corner, __global const float *texels,
                       const GpuWindow *window, real3 weights[3])
{
    const uint stride = ROW_STRIDE(window->width);
    texels += window->start;
#ifdef HAS_TEXEL_CACHE
    if (cached_corner != NOT_CACHED) {
        const TexelCache cache = texel_cache_load(texels + cached_corner, stride, 8);
#pragma unroll
        for (int row = 0; row < 3; row++) {
            const ureal word = taps->index.all + 8 * row;
            weights[row] = unblocked(weights[row], taps->depth,
                                     (real3){texel_cache_read(&cache, word, 0),
                                             texel_cache_read(&cache, word, 1),
                                             texel_cache_read(&cache, word, 2)});
        }
        return;
    }
#endif
    (void)cached_corner;
    real4 blockers[3];
    gather_quad_rows(texels, stride, &taps->index, blockers);
#pragma unroll
    for (int row = 0; row < 3; row++)
        weights[row] = unblocked(weights[row], taps->depth, xyz(blockers[row]));
}

typedef enum { FILTER_BILINEAR, FILTER_SPLINE, FILTER_BOX } ShadowFilter;

/* Only a box two texels wide evens out the dither of blended casters. */
INLINE ShadowFilter shadow_filter(__global const GpuShadowView *view,
                                  __global const GpuLight *light)
{
    if (view->is_dithered)
        return FILTER_BOX;
    return light->shadows == SHADOWS_HARD ? FILTER_BILINEAR : FILTER_SPLINE;
}

/* Along one axis. `t` is the point's position within the middle texel, from 0 to 1. */
INLINE real3 tap_weights(real t, ShadowFilter filter)
{
    real before = 0.5f * (1.0f - t), after = 0.5f * t;
    if (filter == FILTER_SPLINE)
        before *= 1.0f - t, after *= t;
    if (filter == FILTER_BILINEAR)
        before = max_real(0.5f - t, 0.0f), after = max_real(t - 0.5f, 0.0f);
    return (real3){before, 1.0f - before - after, after};
}

INLINE real sum3(real3 a) { return a.x + a.y + a.z; }

/* A wall that the light grazes is too narrow in the map to give a plane. But where the shadowmask
 * has no light at all, light at the very edge of a shadow has come under such a wall. Curved
 * surfaces are left alone: they are often details that the mask is too coarse for. */
INLINE mask mask_denies_light(const ShadowMaps *maps, __global const GpuLiveLight *live,
                              __global const GpuFrame *frame, const Receivers *r, uint i)
{
    return is_lightmapped(r->surfaces + i) & ((r->surfaces[i].facet & FACET_HEIGHT_BITS) == 0) &
           (baked_shadow(maps, live, frame, r, i) == 0.0f);
}

/* Darkens `visibility` in the selected lanes, which must hold 1. */
INLINE void filter_view(const ShadowMaps *maps, __global const GpuShadowView *stored,
                        __global const GpuLiveLight *live, __global const GpuFrame *frame,
                        const Receivers *r, RunShadow run_shadow, const PixelSet *wanted,
                        real visibility[RUN_PATCHES])
{
    const GpuShadowView copy = *stored, *view = &copy;
    const ShadowFilter filter = shadow_filter(stored, &live->light);
    MapPoint points[RUN_PATCHES];
    Taps still[RUN_PATCHES], moving[RUN_PATCHES];
    uint still_corners[RUN_PATCHES], moving_corners[RUN_PATCHES];
    PatchSet in_still = 0, in_moving = 0;
    if (RUN_PATCHES > 1 && view->projection.perspective) /* so that neither loop branches on it */
        FOR_PATCHES (i, wanted->patches)
            points[i] = map_point(view, r, i);
    else
        FOR_PATCHES (i, wanted->patches)
            points[i] = map_point(view, r, i);
    FOR_PATCHES (i, wanted->patches) {
        if (view->still.width && run_shadow.still != ALL_LIT)
            in_still |= (uint)find_taps(still + i, still_corners + i, maps->still, &view->still,
                                        points[i], wanted->lanes[i])
                        << i;
        if (view->moving.width && run_shadow.moving != ALL_LIT)
            in_moving |= (uint)find_taps(moving + i, moving_corners + i, maps->moving,
                                         &view->moving, points[i], wanted->lanes[i])
                         << i;
    }
    PixelSet lit;
    lit.patches = 0;
    FOR_PATCHES (i, in_still | in_moving) {
        const real3 across = tap_weights(points[i].x - floor_real(points[i].x), filter);
        real3 rows[3] = {across, across, across};
        if (in_still >> i & 1)
            block_taps(still + i, still_corners[i], maps->still, &view->still, rows);
        if (in_moving >> i & 1)
            block_taps(moving + i, moving_corners[i], maps->moving, &view->moving, rows);
        const real filtered = dot3(tap_weights(points[i].y - floor_real(points[i].y), filter),
                                   (real3){sum3(rows[0]), sum3(rows[1]), sum3(rows[2])});
        visibility[i] = wanted->lanes[i] ? filtered : visibility[i];
        lit.lanes[i] = wanted->lanes[i] & (filtered > 0.0f);
        lit.patches |= patch_if_any(i, lit.lanes[i]);
    }
    if (!has_automatic_bias(view))
        return;
    const PatchSet doubtful = live->has_current_mask ? lit.patches & in_still : 0;
    FOR_PATCHES (i, r->planes ? doubtful : 0)
        prefetch_line(PLANE(r->planes, frame, PLANE_MASK) + r->run.index + i * LANES);
#pragma nounroll
    for (int layer = 0; layer < 2; layer++) {
        const PatchSet patches = lit.patches & (layer ? in_moving : in_still);
        if (patches)
            add_contact_shadows(stored, layer ? maps->moving : maps->still,
                                layer ? &stored->moving : &stored->still, frame, r, patches,
                                lit.lanes, points, visibility);
    }
    FOR_PATCHES (i, doubtful) {
        const mask doubted = lit.lanes[i] & mask_denies_light(maps, live, frame, r, i);
        if (any_lane(doubted))
            visibility[i] =
                beside_shadow(stored, maps->still, points[i], r->surfaces[i].facet, doubted)
                    ? 0.0f
                    : visibility[i];
    }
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
    const real x = abs_real(d.x), y = abs_real(d.y), z = abs_real(d.z);
    const mask along_x = (x >= y) & (x >= z), along_y = y >= z;
    const real major = along_x ? d.x : along_y ? d.y : d.z;
    return (along_x ? (ireal)0 : along_y ? (ireal)2 : 4) + ((major < 0.0f) & 1);
}

/* Fills in the selected lanes of `visibility`, which must hold 1. */
INLINE void shadow_lookup(const ShadowMaps *maps, __global const GpuLiveLight *live,
                          __global const GpuFrame *frame, const Receivers *r, RunShadow run_shadow,
                          const PixelSet *wanted, real visibility[RUN_PATCHES])
{
    if (live->map == SHADOW_MAP_SCREEN) {
        __global const float *plane =
            maps->still + (size_t)live->first_view * frame->extent.pixel_count;
        FOR_PATCHES (i, wanted->patches)
            visibility[i] =
                wanted->lanes[i] ? LANES_AT(const real, plane, r->run.index + i * LANES) : 1.0f;
        return;
    }
    if (live->view_count == 0 || !wanted->patches)
        return;
    ureal view_bits[RUN_PATCHES], all_bits = live->view_count == 1 ? 1 : run_shadow.view_bit;
    const PatchSet undecided = FIRST_LANE(all_bits) ? 0 : wanted->patches;
    FOR_PATCHES (i, undecided) {
        view_bits[i] =
            wanted->lanes[i] ? (ureal)1 << as_ureal(shadow_view_number(live, r->points + i)) : 0;
        all_bits |= view_bits[i];
    }
    for (uint views = union_of_lanes(all_bits); views; views &= views - 1) {
        const uint number = lowest_bit(views);
        PixelSet in_view;
        in_view.patches = 0;
        FOR_PATCHES (i, undecided) {
            in_view.lanes[i] = view_bits[i] == 1u << number;
            in_view.patches |= patch_if_any(i, in_view.lanes[i]);
        }
        __global const GpuShadowView *view = maps->views + live->first_view + number;
        filter_view(maps, view, live, frame, r, run_shadow,
                    RUN_PATCHES == 1 || !undecided ? wanted : &in_view, visibility);
    }
}

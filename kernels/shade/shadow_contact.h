/* Contact shadows, which keep light from getting under a thin wall.
 *
 * Beside a wall's foot, PCF reads texels on the wall's lit side, and the slope bias pushes the wall
 * itself behind the receiver. No bias avoids both. But the texels further up the wall give its
 * plane exactly, since the slope bias can be taken out again, and the receiver is either behind
 * that plane or not. Lengths are in texels. */
#pragma once

#include "shade/map_receiver.h"

/* The filter's diagonal, twice: light leaks no farther from where two planes meet. */
#define CONTACT_REACH 4.5f
/* The slope bias can hide two texels of a wall's foot, and 3 x 3 more must fit above those. */
#define WALL_STEP 4.5f
/* In depth per texel. A wall within two degrees of the light's rays is seldom so wide in a map. */
#define STEEPEST_WALL 32.0f

/* Whether a point stands above the receiver's plane, by more than the normal's rounding explains.
 */
INLINE mask rises_from(const MapReceiver *receiver, real3 point)
{
    const real height = dot3(point, receiver->normal);
    return (height > 0.0f) & (square(height) > square(0.09f) * dot3(point, point));
}

/* Where to look for a wall, in WALL_STEPs. The first is right for a long wall that faces the light,
 * the next two for one that the light grazes, and the others for corners. */
enum { WALL_PROBES = 3, WALL_SEARCH_COUNT = 9 };
__constant float WALL_UP[WALL_SEARCH_COUNT] = {1.0f, 0.2f, 0.2f, 0.8f, 0.8f,
                                               1.8f, 1.8f, 3.2f, 3.2f};
__constant float WALL_ASIDE[WALL_SEARCH_COUNT] = {0.0f, 1.0f,  -1.0f, 0.7f, -0.7f,
                                                  0.7f, -0.7f, 0.7f,  -0.7f};

/* A quick test on single texels, which clears open ground and the shadows of distant casters. */
INLINE mask may_touch_wall(const MapReceiver *receiver, __global const float *layer,
                           const GpuWindow *window, mask wanted)
{
    mask found = mask_of(false);
#pragma unroll
    for (int k = 0; k < WALL_PROBES; k++) {
        const MapTexel texel = texel_towards(receiver, window, WALL_UP[k] * WALL_STEP,
                                             WALL_ASIDE[k] * WALL_STEP, wanted);
        const real z = load_depth(receiver, layer, window, texel);
        found |= texel.is_wanted & (z < WALL_STEP * STEEPEST_WALL) &
                 (dot3((real3){texel.x, texel.y, z}, receiver->normal) > 0.0f);
    }
    return found;
}

/* The plane through a block, without the slope bias. */
typedef struct {
    real gap; /* its depth on the receiver's ray: positive where the receiver is behind it */
    real per_x, per_y;
    real secant; /* the depth that a step along its normal makes */
    real bias;
    real bend; /* how far the texels are from lying in one plane */
} MapPlane;

INLINE MapPlane fit_plane(const real3 rows[3], MapTexel texel, float slope_bias)
{
    const real twice = 2.0f * rows[1].y;
    MapPlane plane;
    plane.per_x = 0.5f * (rows[1].z - rows[1].x);
    plane.per_y = 0.5f * (rows[2].y - rows[0].y);
    plane.secant = sqrt(1.0f + square(plane.per_x) + square(plane.per_y));
    plane.bias = slope_bias * (abs_real(plane.per_x) + abs_real(plane.per_y));
    plane.gap = rows[1].y + plane.bias - plane.per_x * texel.x - plane.per_y * texel.y;
    plane.bend = max_real(
        max_real(abs_real(rows[1].x + rows[1].z - twice), abs_real(rows[0].y + rows[2].y - twice)),
        max_real(abs_real(rows[0].x + rows[2].z - twice), abs_real(rows[0].z + rows[2].x - twice)));
    return plane;
}

INLINE real plane_depth(const MapPlane *plane, real x, real y)
{
    return plane->gap + plane->per_x * x + plane->per_y * y;
}

/* Whether a plane is flat, rises from the receiver's at a sharper angle than the folds of a
 * curved surface do, and meets it nearby. */
INLINE mask is_near_wall(const MapReceiver *receiver, const MapPlane *plane, MapTexel texel,
                         float reach)
{
    const real3 n = receiver->normal;
    return texel.is_wanted & (plane->bend < 0.02f * plane->secant) &
           (n.z - n.x * plane->per_x - n.y * plane->per_y < 0.8f * plane->secant) &
           (plane->secant < 4.0f * STEEPEST_WALL) &
           rises_from(receiver, (real3){texel.x, texel.y, plane_depth(plane, texel.x, texel.y)}) &
           (abs_real(plane->gap) * min_real(n.z * plane->secant, 1.0f) < reach * plane->secant);
}

/* Whether the wall shows right above its foot by the receiver, and so neither hangs in the air nor
 * ends to one side. */
INLINE mask wall_stands(const MapReceiver *receiver, __global const float *layer,
                        const GpuWindow *window, const MapPlane *plane, float slope_bias,
                        real tolerance, mask wanted)
{
    const real3 n = receiver->normal;
    const real3 away =
        normalize3((real3){plane->per_x * n.z + n.x, plane->per_y * n.z + n.y, 0.0f});
    const MapTexel texel = texel_at(receiver, window, 2.0f * away.x, 2.0f * away.y, wanted);
    real3 rows[3];
    load_block(receiver, layer, window, texel, rows);
    real miss = FLT_MAX, height = -FLT_MAX;
#pragma unroll
    for (int row = 0; row < 3; row++) {
        const real z = plane_depth(plane, texel.x, texel.y + (float)(row - 1)) - plane->bias;
        miss =
            min_real(min_real(abs_real(rows[row].x + plane->per_x - z), abs_real(rows[row].y - z)),
                     min_real(abs_real(rows[row].z - plane->per_x - z), miss));
        height = max_real(n.y * (texel.y + (float)(row - 1)) +
                              largest3(add_scaled3((real3){-n.x, 0.0f, n.x}, rows[row], n.z)),
                          height);
    }
    /* In a corner, another wall may show in its place. */
    height += n.x * texel.x + slope_bias * (abs_real(n.x) + abs_real(n.y));
    return texel.is_wanted & ((miss < tolerance) | (height > 0.5f));
}

/* The space before a wall's dark side is in shadow. That outside a block's sunlit corner is not,
 * though a point there can be behind the plane of one of its faces. */
INLINE mask is_seen_through_shadow(const MapReceiver *receiver, __global const float *layer,
                                   const GpuWindow *window, real3 to_eye, mask wanted)
{
    mask found = mask_of(false);
#pragma nounroll
    for (float steps = WALL_STEP; steps < 10.0f * WALL_STEP; steps *= 3.0f) {
        const real3 point = scale3(to_eye, steps);
        const MapTexel texel = texel_at(receiver, window, point.x, point.y, wanted);
        found |= texel.is_wanted & (load_depth(receiver, layer, window, texel) > point.z);
    }
    return found;
}

/* Of a patch's wanted lanes, those that lie just behind a wall. */
INLINE mask behind_wall(const GpuShadowView *view, __global const float *layer,
                        const GpuWindow *window, __global const GpuFrame *frame, const Receivers *r,
                        uint i, mask wanted)
{
    const MapPoint point = project_to_map(view, receiver_in_view(view, r, i));
    const real3 face = unpack_face_normal(r->surfaces[i].facet);
    const MapReceiver receiver = map_receiver(view, point, face);
    /* A facet that faces away from the light would take its own mesh for a wall. */
    wanted &= dot3(receiver.normal, in_view_normal(view, point, r->surfaces[i].normal)) > 0.0f;
    const real3 seen = in_view_axes(view, towards_eye(&frame->camera, patch_of(r->run, i))),
                to_eye = add_scaled3(seen, ray_slope(view, point), seen.z);
    mask behind = mask_of(false);
#pragma nounroll
    for (int k = 0; k < WALL_SEARCH_COUNT && any_lane(wanted); k++) {
        const MapTexel texel = texel_towards(&receiver, window, WALL_UP[k] * WALL_STEP,
                                             WALL_ASIDE[k] * WALL_STEP, wanted);
        real3 rows[3];
        load_block(&receiver, layer, window, texel, rows);
        const MapPlane plane = fit_plane(rows, texel, view->projection.slope_bias);
        const mask is_wall = is_near_wall(&receiver, &plane, texel, CONTACT_REACH);
        if (!any_lane(is_wall))
            continue;
        /* Too close to call, the receiver is on the side from which it is seen. */
        const real error = 0.02f * plane.secant + 4.0f * plane.bend;
        const mask is_seen_behind = plane.per_x * to_eye.x + plane.per_y * to_eye.y > to_eye.z;
        const mask is_behind = plane.gap > (is_seen_behind ? -error : error);
        const mask stands = wall_stands(&receiver, layer, window, &plane,
                                        view->projection.slope_bias, error, is_wall);
        /* Outside a corner, it may be behind the plane of one wall but is in front of the other. */
        behind = stands ? is_behind : behind;
        wanted &= !(stands & (mask_of(k == 0) | !is_behind));
    }
    return any_lane(behind) ? is_seen_through_shadow(&receiver, layer, window, to_eye, behind)
                            : behind;
}

/* The lanes that find a wall at their `step` of the search, by a looser test than behind_wall's. */
INLINE mask finds_wall(const GpuShadowView *view, __global const float *layer,
                       const GpuWindow *window, const MapReceiver *receiver, real up, real aside,
                       mask wanted)
{
    const MapTexel texel = texel_towards(receiver, window, up, aside, wanted);
    real3 rows[3];
    load_block(receiver, layer, window, texel, rows);
    const MapPlane plane = fit_plane(rows, texel, view->projection.slope_bias);
    return is_near_wall(receiver, &plane, texel, 2.0f * CONTACT_REACH);
}

INLINE MapReceiver permute_receiver(const MapReceiver *r, ureal from)
{
    return (MapReceiver){
        {permute(r->point.x, from), permute(r->point.y, from), permute(r->point.depth, from)},
        permute(r->per_depth, from),
        {permute(r->normal.x, from), permute(r->normal.y, from), permute(r->normal.z, from)},
        permute(r->up_x, from),
        permute(r->up_y, from)};
}

/* The lanes that may lie behind a wall, as bits. The whole patch's search follows. Most lanes are
 * settled by the first step; the eight other steps of each of the rest then take a lane each. */
INLINE uint beside_wall(const GpuShadowView *view, __global const float *layer,
                        const GpuWindow *window, MapPoint point, ureal facet, mask wanted)
{
    const MapReceiver receiver = map_receiver(view, point, unpack_face_normal(facet));
    wanted = may_touch_wall(&receiver, layer, window, wanted);
    if (LANES == 1 || !any_lane(wanted)) /* one lane's search costs no more than this */
        return mask_bits(wanted);
    uint found = mask_bits(finds_wall(view, layer, window, &receiver, WALL_UP[0] * WALL_STEP,
                                      WALL_ASIDE[0] * WALL_STEP, wanted));
    enum { STEPS = LANES < WALL_SEARCH_COUNT - 1 ? LANES : WALL_SEARCH_COUNT - 1 };
#pragma nounroll
    for (int k = 1; k < WALL_SEARCH_COUNT; k += STEPS) {
        RealLanes up, aside;
#pragma unroll
        for (int lane = 0; lane < LANES; lane++) {
            up.lane[lane] = WALL_UP[k + lane % STEPS] * WALL_STEP;
            aside.lane[lane] = WALL_ASIDE[k + lane % STEPS] * WALL_STEP;
        }
        for (uint rest = mask_bits(wanted) & ~found; rest;) {
            const uint first = lowest_bit(rest), others = rest & (rest - 1),
                       second = LANES > STEPS && others ? lowest_bit(others) : first;
            rest &= ~(1u << first | 1u << second);
            const MapReceiver pair =
                permute_receiver(&receiver, lane_numbers() < STEPS ? (ureal)first : second);
            const uint hits =
                mask_bits(finds_wall(view, layer, window, &pair, up.all, aside.all, mask_of(true)));
            found |= (uint)(hits % (1u << STEPS) != 0) << first | (uint)(hits >> STEPS != 0)
                                                                      << second;
        }
    }
    return found;
}

INLINE float real_where(real values, mask m) { return as_float(first_where(as_ureal(values), m)); }

/* The patches worth a search. Each is judged by one of its lit pixels, a patch in each lane: where
 * light leaks, no other pixels are lit. */
INLINE PatchSet patches_beside_walls(const GpuShadowView *view, __global const float *layer,
                                     const GpuWindow *window, const Receivers *r, PatchSet patches,
                                     const mask lit[RUN_PATCHES],
                                     const MapPoint points[RUN_PATCHES])
{
    PatchSet found = 0;
#pragma nounroll
    for (uint first = 0; first < RUN_PATCHES; first += LANES) {
        const uint batch = patches >> first & ((1u << LANES) - 1);
        if (!batch)
            continue;
        RealLanes x = {0.0f}, y = {0.0f}, depth = {1.0f};
        UintLanes facet = {0};
        FOR_PATCHES (j, batch) {
            const uint i = first + j;
            x.lane[j] = real_where(points[i].x, lit[i]);
            y.lane[j] = real_where(points[i].y, lit[i]);
            depth.lane[j] = real_where(points[i].depth, lit[i]);
            facet.lane[j] = first_where(r->surfaces[i].facet, lit[i]);
        }
        const mask wanted = ((ireal)batch >> lane_numbers() & 1) != 0;
        found |=
            beside_wall(view, layer, window, (MapPoint){x.all, y.all, depth.all}, facet.all, wanted)
            << first;
    }
    return found;
}

/* Darkens the `lit` lanes of some patches where one layer has a wall in front of them. `points` are
 * the filter's. */
KERNEL_BODY void
add_contact_shadows(__global const GpuShadowView *stored, __global const float *texels,
                    __global const GpuWindow *stored_window, __global const GpuFrame *frame,
                    const Receivers *r, PatchSet patches, const mask lit[RUN_PATCHES],
                    const MapPoint points[RUN_PATCHES], real visibility[RUN_PATCHES])
{
    const GpuShadowView view = *stored;
    const GpuWindow window = *stored_window;
    __global const float *layer = texels + window.start;
    FOR_PATCHES (i, patches_beside_walls(&view, layer, &window, r, patches, lit, points))
        visibility[i] =
            behind_wall(&view, layer, &window, frame, r, i, lit[i]) ? 0.0f : visibility[i];
}

/* The wanted lanes within a few texels of a shadow in the still layer. */
KERNEL_BODY mask beside_shadow(__global const GpuShadowView *stored, __global const float *texels,
                               MapPoint point, ureal facet, mask wanted)
{
    const GpuShadowView view = *stored;
    const MapReceiver receiver = map_receiver(&view, point, unpack_face_normal(facet));
    mask found = mask_of(false);
#pragma nounroll
    for (int k = 0; k < 9; k++) {
        const float2 step = (float2)(k % 3 - 1, k / 3 - 1) * (WALL_STEP - 1.0f);
        const MapTexel texel = texel_at(&receiver, &view.still, step.x, step.y, wanted);
        const real z = load_depth(&receiver, texels + view.still.start, &view.still, texel);
        found |= texel.is_wanted & (dot3((real3){texel.x, texel.y, z}, receiver.normal) > 0.0f);
    }
    return found;
}

/* An early-out for PCF. From the least and greatest depth of the shadow map's texels under a run's
 * box, it classifies the run as wholly lit, wholly shadowed or neither. The test is conservative:
 * the first two are what filtering each pixel would have given. */
#pragma once

#include "common/arguments.h"
#include "shade/shadow_point.h"

/* In texels, from a point to the farthest texel centre that the filter reads. */
#define FILTER_RADIUS 1.5f

/* Of eight texels each. Past this many, filtering each pixel is cheaper. */
enum { MOST_SCANNED_LOADS = 160 };
/* The least side of the texels scanned. It is one load, and reaches past the foot of a wall that
 * the slope bias has hidden. */
enum { LEAST_SCANNED_SIDE = 8 };

typedef enum { PARTLY_SHADOWED, ALL_LIT, ALL_SHADOWED } ShadowClass;

typedef struct {
    GROUP_FIELDS(SHADOW_ARGUMENTS)
} ShadowMaps;

/* A run's box in a shadow map, after the normal offset. */
typedef struct {
    bool is_known;
    int left, top, right, bottom; /* the texels that their filters read, or more */
    int2 to_next_cell;            /* in texels, for prefetching */
    float nearest_depth;
    float per_x, per_y, base; /* a texel no nearer than this plane shadows none of the points */
} ShadowFootprint;

INLINE float least_of_four(float4 v)
{
    const float2 two = v.lo < v.hi ? v.lo : v.hi;
    return two.x < two.y ? two.x : two.y;
}

INLINE float least_of_eight(float8 v) { return least_of_four(v.lo < v.hi ? v.lo : v.hi); }

/* The box's corners along one axis of the view: first those of the face away from the eye. */
INLINE float8 corners_along(float3 axis, float3 centre, const float3 half_axes[3])
{
    return dot3f(axis, centre) + dot3f(axis, half_axes[0]) * (float8)(-1, 1, -1, 1, -1, 1, -1, 1) +
           dot3f(axis, half_axes[1]) * (float8)(-1, -1, 1, 1, -1, -1, 1, 1) +
           dot3f(axis, half_axes[2]) * (float8)(-1, -1, -1, -1, 1, 1, 1, 1);
}

INLINE ShadowFootprint shadow_footprint(__global const GpuShadowView *view, const RunBox *box)
{
    __global const GpuProjection *projection = &view->projection;
    const float3 forward = FLOAT3(projection->forward);
    float3 centre = box->centre - FLOAT3(projection->origin);
    const float ahead = dot3f(centre, forward), radius = box->radius;
    const float least_texel = view->texel_size * (projection->perspective ? ahead - radius : 1.0f),
                most_texel = view->texel_size * (projection->perspective ? ahead + radius : 1.0f);
    const float least_bias = view->normal_bias * least_texel,
                most_bias = view->normal_bias * most_texel;
    const float most_offset = most_bias + box->most_height;
    /* The normal offset moves points along the last axis by this much at least, less 1% for
     * rounding. */
    const float least_rise =
        (box->least_cosine > 0.0f ? least_bias : most_bias) * box->least_cosine - 0.01f * most_bias;
    centre += 0.5f * (least_rise + most_offset) * box->axes[2];
    const float3 half_axes[3] = {(box->half_size.x + most_offset) * box->axes[0],
                                 (box->half_size.y + most_offset) * box->axes[1],
                                 (box->half_size.z + 0.5f * (most_offset - least_rise)) *
                                     box->axes[2]};

    const float8 distance = corners_along(forward, centre, half_axes);
    const float8 depth = projection->perspective ? 1.0f / distance : -distance,
                 scale = projection->perspective ? depth : 1.0f;
    const float8 x =
        corners_along(FLOAT3(projection->x), centre, half_axes) * scale + projection->centre[0];
    const float8 y =
        corners_along(FLOAT3(projection->y), centre, half_axes) * scale + projection->centre[1];
    const float4 ends =
        (float4)(least_of_eight(x), least_of_eight(y), -least_of_eight(-x), -least_of_eight(-y));

    ShadowFootprint footprint;
    /* Only for a box that lies clear of the near plane, and whose texel coordinates fit an int. */
    footprint.is_known =
        (!projection->perspective || ahead - radius > 4.0f * most_offset + projection->near) &&
        ends.x >= 0.0f && ends.y >= 0.0f && ends.z < 1e6f && ends.w < 1e6f;
    footprint.left = (int)ends.x - 1, footprint.top = (int)ends.y - 1,
    footprint.right = (int)ends.z + 1, footprint.bottom = (int)ends.w + 1;
    const int lacks_x = max(LEAST_SCANNED_SIDE - (footprint.right - footprint.left + 1), 0),
              lacks_y = max(LEAST_SCANNED_SIDE - (footprint.bottom - footprint.top + 1), 0);
    footprint.left -= lacks_x / 2, footprint.right += (lacks_x + 1) / 2;
    footprint.top -= lacks_y / 2, footprint.bottom += (lacks_y + 1) / 2;
    const float3 next = centre + box->to_next_cell;
    const float next_scale = projection->perspective ? 1.0f / dot3f(next, forward) : 1.0f;
    footprint.to_next_cell = (int2)((int)(dot3f(next, FLOAT3(projection->x)) * next_scale +
                                          projection->centre[0] - 0.5f * (ends.x + ends.z)),
                                    (int)(dot3f(next, FLOAT3(projection->y)) * next_scale +
                                          projection->centre[1] - 0.5f * (ends.y + ends.w)));
    const float depth_bias = view->depth_bias + view->clearance / LEAST_CLEARED_COSINE +
                             (box->most_height > 0.0f ? MOST_CREASE_BIAS : 0.0f);
    const float nearest = -least_of_eight(-depth);
    footprint.nearest_depth =
        nearest + depth_bias * view->texel_size * (projection->perspective ? nearest : 1.0f);

    /* Where the light shines on the side that the eye sees, the box's far face bounds the points'
     * depth from below. Within about a degree of grazing its plane is ill-conditioned, and the
     * farthest corner serves instead. */
    const float3 p = (float3)(x.s1 - x.s0, y.s1 - y.s0, depth.s1 - depth.s0),
                 q = (float3)(x.s2 - x.s0, y.s2 - y.s0, depth.s2 - depth.s0);
    const float inverse_area = 1.0f / (p.x * q.y - q.x * p.y);
    footprint.per_x = (p.z * q.y - q.z * p.y) * inverse_area;
    footprint.per_y = (p.x * q.z - q.x * p.z) * inverse_area;
    footprint.base = depth.s0 + footprint.per_x * (footprint.left + 0.5f - x.s0) +
                     footprint.per_y * (footprint.top + 0.5f - y.s0) -
                     FILTER_RADIUS * (fabs(footprint.per_x) + fabs(footprint.per_y));
    const float facing = dot3f(projection->perspective ? centre : forward, box->axes[2]);
    const float grazing =
        projection->perspective ? 0.02f * ahead + box->half_size.z + most_offset : 0.02f;
    if (!(facing < -grazing)) {
        footprint.per_x = footprint.per_y = 0.0f;
        footprint.base = least_of_eight(depth);
    }
    /* Every point steps towards the light by at least the clearance over its cosine in map_point.
     * `spread` is the chord from the last axis to the farthest normal. */
    const float spread = sqrt(fabs(2.0f - 2.0f * box->least_cosine)),
                reach = radius + 2.0f * most_offset;
    const float ray = projection->perspective ? sqrt(dot3f(centre, centre)) : 1.0f,
                head_on = fabs(facing) + spread * ray, steepest = head_on < ray ? head_on : ray;
    const float cosine = projection->perspective ? (steepest + reach) / (ahead - reach) : steepest;
    if (cosine > 0.0f)
        footprint.base += 0.99f * view->clearance * view->texel_size /
                          (cosine > LEAST_CLEARED_COSINE ? cosine : LEAST_CLEARED_COSINE) *
                          (projection->perspective ? least_of_eight(depth) : 1.0f);
    return footprint;
}

INLINE ShadowClass classify_layer(const ShadowFootprint *footprint, __global const float *texels,
                                  __global const GpuWindow *window)
{
    if (window->width == 0)
        return ALL_LIT;
    if (!footprint->is_known)
        return PARTLY_SHADOWED;
    const int left = footprint->left - window->x, top = footprint->top - window->y;
    const int width = footprint->right - footprint->left + 1,
              height = footprint->bottom - footprint->top + 1;
    if (left >= window->width || top >= window->height || left + width <= 0 || top + height <= 0)
        return ALL_LIT;
    if (left < 0 || top < 0 || left + width > window->width || top + height > window->height ||
        (width + 7) / 8 * height > MOST_SCANNED_LOADS)
        return PARTLY_SHADOWED;

    typedef float8 __attribute__((aligned(4))) Eight;
    __global const float *first = texels + window->start + top * ROW_STRIDE(window->width) + left;
    const long to_next_cell =
        (long)footprint->to_next_cell.y * ROW_STRIDE(window->width) + footprint->to_next_cell.x + 4;
    float8 farthest = FLT_MAX, clearance = FLT_MAX;
    for (int done = 0; done < width; done += 8) {
        const int x = done + 8 < width ? done : width - 8;
        const float8 plane =
            footprint->base + footprint->per_x * ((float8)(0, 1, 2, 3, 4, 5, 6, 7) + (float)x);
        float y = 0.0f;
        for (int row = 0; row < height; row++, y += 1.0f) {
            __global const float *eight = first + row * ROW_STRIDE(window->width) + x;
            prefetch_line(eight + to_next_cell);
            const float8 blockers = *(__global const Eight *)eight,
                         gap = plane + footprint->per_y * y - blockers;
            farthest = blockers < farthest ? blockers : farthest;
            clearance = clearance < gap ? clearance : gap;
        }
    }
    if (least_of_eight(farthest) > footprint->nearest_depth)
        return ALL_SHADOWED;
    return least_of_eight(clearance) >= 0.0f ? ALL_LIT : PARTLY_SHADOWED;
}

/* The bit of the one cascade or cube face that holds the whole box, or 0. */
INLINE uint sole_view_bit(__global const GpuLiveLight *live, const RunBox *box)
{
    if (live->view_count == 1)
        return 1;
    if (live->light.type == LIGHT_DIRECTIONAL) {
        __global const float *ends = live->cascade_ends;
        const int first =
            (box->nearest > ends[0]) + (box->nearest > ends[1]) + (box->nearest > ends[2]);
        const int last =
            (box->farthest > ends[0]) + (box->farthest > ends[1]) + (box->farthest > ends[2]);
        return first == last ? 1u << first : 0;
    }
    const float3 d = box->centre - FLOAT3(live->light.position), size = fabs(d),
                 least = size - 2.0f * box->radius;
    if (least.x > size.y && least.x > size.z)
        return d.x < 0.0f ? 2 : 1;
    if (least.y > size.x && least.y > size.z)
        return d.y < 0.0f ? 8 : 4;
    return least.z > size.x && least.z > size.y ? (d.z < 0.0f ? 32 : 16) : 0;
}

typedef struct {
    ShadowClass still, moving;
    uint view_bit; /* as sole_view_bit */
} RunShadow;

#define UNCLASSIFIED ((RunShadow){PARTLY_SHADOWED, PARTLY_SHADOWED, 0})

INLINE bool is_all_lit(RunShadow v) { return v.still == ALL_LIT && v.moving == ALL_LIT; }
INLINE bool is_all_shadowed(RunShadow v)
{
    return v.still == ALL_SHADOWED || v.moving == ALL_SHADOWED;
}

INLINE RunShadow classify_run(const ShadowMaps *maps, __global const GpuLiveLight *live,
                              const RunBox *box)
{
    if (live->map != SHADOW_MAP_SCREEN && live->view_count == 0)
        return (RunShadow){ALL_LIT, ALL_LIT, 0};
    const uint view_bit =
        box->is_known && live->map == SHADOW_MAP_VIEWS ? sole_view_bit(live, box) : 0;
    if (!view_bit)
        return UNCLASSIFIED;
    __global const GpuShadowView *view = maps->views + live->first_view + lowest_bit(view_bit);
    const ShadowFootprint footprint = shadow_footprint(view, box);
    ShadowClass layers[2];
#pragma nounroll
    for (int i = 0; i < 2; i++)
        layers[i] = classify_layer(&footprint, i ? maps->moving : maps->still,
                                   i ? &view->moving : &view->still);
    return (RunShadow){layers[0], layers[1], view_bit};
}

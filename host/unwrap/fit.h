/* Rotates and snaps charts to the texel grid of bitmap.h, so that they cover few texels. */
#pragma once

#include "unwrap/bitmap.h"
#include "unwrap/groups.h"
#include "unwrap/plane.h"

/* Some triangles of an array of corners. */
typedef struct {
    Vec2 *corners;
    const uint32_t *triangles;
    size_t count;
} Selection;

static inline Vec2 *selected_corner(Selection selection, size_t i)
{
    return &selection.corners[3 * selection.triangles[i / 3] + i % 3];
}

static inline Selection select_group(Vec2 *corners, const Groups *groups, size_t group)
{
    return (Selection){corners, group_members(groups, group), group_size(groups, group)};
}

UvBox fit_bounds(Selection selection);

/* Rotates them so that their bounding box is smallest, with its long side along x. */
bool fit_rotate(Selection selection, Error *err);

void fit_scale(Selection selection, float factor);

/* Rounds to whole texels, but up where rounding down would lose over a tenth of the resolution. */
float fit_whole_span(float span);

/* Moves and stretches them to span a whole number of texels, at least one, from just after the
 * centre of texel 0. Gives the size of their bitmap. */
Vec2 fit_snap(Selection selection);

/* Moves them to leave `margin` texels on each side of a bitmap of that size. Gives its new size. */
Vec2 fit_add_margin(Selection selection, Vec2 size, uint32_t margin);

bool fit_rasterise(Selection selection, Vec2 size, Bitmap *out, Error *err);

/* Sets flat triangles on the texel grid of stencil.h so that they read few texels. */
#pragma once

#include "unwrap/groups.h"
#include "unwrap/plane.h"
#include "unwrap/stencil.h"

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

/* Turns them so that their bounding box is smallest, and lies on its long side. */
bool fit_turn(Selection selection, Error *err);

/* Moves and stretches them to span a whole number of texels, at least one, from just after the
 * centre of texel 0. Gives the size of their stencil. */
Vec2 fit_snap(Selection selection);

bool fit_draw(Selection selection, Vec2 size, Stencil *out, Error *err);

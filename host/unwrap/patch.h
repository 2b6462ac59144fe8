/* A set of linked triangles that might become a chart. */
#pragma once

#include "unwrap/links.h"

/* Regions share no triangle and no wedge, so threads may share these arrays. */
typedef struct {
    const Surface *surface;
    const Links *links;
    uint32_t *marks; /* per triangle: equal to `mark` inside the patch */
    uint32_t *slots; /* per wedge: scratch */
    Vec2 *trial;     /* per corner: the latest attempt to flatten */
    uint32_t mark;
    uint32_t *triangles;
    size_t count;
} Patch;

/* The patch has 3 * count corners, each of which also names an edge. */
static inline uint32_t patch_corner(const Patch *patch, size_t i)
{
    return 3 * patch->triangles[i / 3] + i % 3;
}

static inline bool patch_holds_edge(const Patch *patch, uint32_t edge)
{
    return edge != NO_INDEX && patch->marks[edge / 3] == patch->mark;
}

static inline bool patch_ends_at(const Patch *patch, uint32_t edge)
{
    return !patch_holds_edge(patch, patch->links->across[edge]);
}

void patch_select(Patch *patch, uint32_t *triangles, size_t count);

/* Lists the patch's triangles that links connect to `seed`, nearest first, and takes them out of
 * the patch. Returns their number. */
size_t patch_take_connected(Patch *patch, uint32_t seed, uint32_t *out);

/* Reorders a connected patch so that it runs from one far end to the other. */
void patch_order_lengthwise(Patch *patch);

/* Reorders a connected patch into two that are each more nearly flat and compact, and gives the
 * size of the first. Neither is empty, but the second need not be connected. */
bool patch_halve(Patch *patch, size_t *first_count, Error *err);

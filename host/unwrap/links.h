/* Triangle adjacency, limited to the edges that may lie inside a chart. */
#pragma once

#include "unwrap/surface.h"

typedef struct {
    uint32_t *across; /* per edge: the opposite half-edge, or NO_INDEX */
    /* Per edge with nothing across: at a T-junction, another triangle's edge that runs back along
     * part of this one and ends where it starts. Else NO_INDEX. */
    uint32_t *along;
    uint32_t *wedges;  /* per corner: equal for linked corners of one vertex, which share a UV */
    Groups neighbours; /* by triangle: those linked to it in either way */
    Groups regions;    /* the connected components */
} Links;

static inline uint32_t linked_edge(const Links *links, uint32_t edge)
{
    return links->across[edge] != NO_INDEX ? links->across[edge] : links->along[edge];
}

/* Hard edges, sharp folds and triangles without area get no links. */
bool links_build(const Surface *surface, Links *out, Error *err);
void links_free(Links *links);

/* A chart candidate: a set of linked triangles that becomes a chart if it flattens well. */
#pragma once

#include "unwrap/links.h"

/* The arrays cover the whole surface. Regions share no triangle and no wedge, so the threads that
 * segment them can share the arrays. */
typedef struct {
    const Surface *surface;
    const Links *links;
    uint32_t *marks; /* per triangle: equal to `mark` inside the candidate */
    uint32_t *slots; /* per wedge: scratch */
    Vec2 *trial;     /* per corner: the UVs of the latest attempt to flatten */
    uint32_t mark;
    uint32_t *triangles;
    size_t count;
} ChartCandidate;

/* The candidate's i-th corner, of 3 * count, as a corner or half-edge of the surface. */
static inline uint32_t candidate_corner(const ChartCandidate *candidate, size_t i)
{
    return 3 * candidate->triangles[i / 3] + i % 3;
}

static inline bool candidate_holds_edge(const ChartCandidate *candidate, uint32_t edge)
{
    return edge != NO_INDEX && candidate->marks[edge / 3] == candidate->mark;
}

static inline bool candidate_is_boundary(const ChartCandidate *candidate, uint32_t edge)
{
    return !candidate_holds_edge(candidate, candidate->links->across[edge]);
}

void candidate_select(ChartCandidate *candidate, uint32_t *triangles, size_t count);

/* Lists the candidate's triangles that links connect to `seed`, breadth first, and removes them
 * from the candidate. Returns their number. */
size_t candidate_take_connected(ChartCandidate *candidate, uint32_t seed, uint32_t *out);

/* Reorders a connected candidate so that it runs from one far end to the other. */
void candidate_order_lengthwise(ChartCandidate *candidate);

/* Reorders a connected candidate into two that are each more nearly flat and compact, and gives the
 * size of the first. Neither is empty, but the second need not be connected. */
bool candidate_split(ChartCandidate *candidate, size_t *first_count, Error *err);

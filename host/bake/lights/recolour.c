#include "bake/lights/recolour.h"

#include "base/vector.h"

#include <string.h>

enum { OWN_STEPS = 500, MOST_STEPS = 20000 };

typedef struct {
    const ColourGraph *graph;
    int colours[RECOLOUR_MOST_NODES];
    size_t steps_left;
} Search;

static size_t lowest(uint64_t bits) { return (size_t)__builtin_ctzll(bits); }

/* As in DSATUR: the node with the fewest colours left, then the most uncoloured neighbours. */
static size_t most_constrained(const ColourGraph *graph, uint64_t pending, const uint32_t *allowed)
{
    size_t best = 0;
    int best_rank = INT32_MAX;
    for (uint64_t rest = pending; rest; rest &= rest - 1) {
        const size_t node = lowest(rest);
        const int rank = __builtin_popcount(allowed[node]) * RECOLOUR_MOST_NODES -
                         __builtin_popcountll(graph->neighbours[node] & pending);
        if (rank < best_rank) {
            best = node;
            best_rank = rank;
        }
    }
    return best;
}

static bool colour_rest(Search *search, uint64_t pending, const uint32_t *allowed)
{
    if (!pending)
        return true;
    const ColourGraph *graph = search->graph;
    const size_t node = most_constrained(graph, pending, allowed);
    const uint32_t own = graph->colours[node] < 0 ? 0 : 1u << graph->colours[node];
    pending &= ~(1ull << node);
    for (uint32_t left = allowed[node]; left && search->steps_left > 0;) {
        search->steps_left--;
        const size_t colour = lowest(left & own ? own : left);
        left &= ~(1u << colour);
        uint32_t narrowed[RECOLOUR_MOST_NODES];
        memcpy(narrowed, allowed, sizeof narrowed);
        for (uint64_t rest = graph->neighbours[node] & pending; rest; rest &= rest - 1)
            narrowed[lowest(rest)] &= ~(1u << colour);
        search->colours[node] = (int)colour;
        if (colour_rest(search, pending, narrowed))
            return true;
    }
    return false;
}

/* Whether node 0 is in a clique with more nodes than colours, where backtracking is slowest. */
static bool has_crowded_clique(const ColourGraph *graph)
{
    for (uint64_t seeds = graph->neighbours[0]; seeds; seeds &= seeds - 1) {
        uint32_t colours = graph->allowed[0];
        uint64_t candidates = graph->neighbours[0];
        int size = 1;
        for (uint64_t next = seeds; candidates; next = candidates) {
            colours |= graph->allowed[lowest(next)];
            candidates &= graph->neighbours[lowest(next)];
            if (++size > __builtin_popcount(colours))
                return true;
        }
    }
    return false;
}

bool recolour(ColourGraph *graph, size_t *spare_steps)
{
    if (has_crowded_clique(graph))
        return false;
    const size_t lent = min_size(*spare_steps, MOST_STEPS - OWN_STEPS);
    Search search = {.graph = graph, .steps_left = OWN_STEPS + lent};
    const bool found =
        colour_rest(&search, UINT64_MAX >> (RECOLOUR_MOST_NODES - graph->count), graph->allowed);
    *spare_steps -= lent - min_size(lent, search.steps_left);
    if (found)
        memcpy(graph->colours, search.colours, sizeof graph->colours);
    return found;
}

/* Graph colouring by backtracking, for small graphs. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { RECOLOUR_MOST_NODES = 64 };

typedef struct {
    size_t count;
    uint64_t neighbours[RECOLOUR_MOST_NODES]; /* a bit for each */
    uint32_t allowed[RECOLOUR_MOST_NODES];    /* a bit for each colour */
    int colours[RECOLOUR_MOST_NODES];         /* tried first, or negative for none */
} ColourGraph;

/* Sets all the colours, or leaves them. It has a few steps of its own and may use up some spare
 * ones. Steps are counted, not timed, so the answer is the same on every machine. */
bool recolour(ColourGraph *graph, size_t *spare_steps);

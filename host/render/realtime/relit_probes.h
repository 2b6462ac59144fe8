/* The bake's probes with realtime light added. Only the part of the grid that a frame reads is
 * brought up to date, and there the result is what relighting the whole would give. */
#pragma once

#include "bake/probes.h"
#include "base/error.h"

typedef struct {
    const ProbeSet *baked;
    ProbeSet sum;
    ProbeSet part;       /* a box of the grid and the probes at given positions, or none */
    uint32_t first[3];   /* where that box starts in the grid */
    uint32_t *numbers;   /* of the part's probes in the whole set */
    Harmonics *gathered; /* the caller's to fill with the realtime light at each of those */
} RelitProbes;

/* A zeroed or half-made one is safe to free. */
bool relit_probes_create(const ProbeSet *baked, RelitProbes *probes, Error *err);

/* Picks the part that lookups within `region` need. Returns whether it has changed. */
bool relit_probes_choose(RelitProbes *probes, Bounds region);

/* Filters what was gathered, and brings the sum up to date. */
bool relit_probes_finish(RelitProbes *probes, Error *err);

void relit_probes_free(RelitProbes *probes);

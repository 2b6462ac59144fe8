/* Filters over a grid of probes: smoothing, and dilation into buried ones. */
#pragma once

#include "bake/probes.h"
#include "base/error.h"

/* How many steps along an axis a probe's light can travel by smoothing and then filling. */
enum { PROBE_FILL_ROUNDS = 4, PROBE_FILTER_REACH = 1 + PROBE_FILL_ROUNDS };

/* The grid probe one step along an axis, or NULL. */
Probe *probe_neighbour(const ProbeSet *set, size_t index, int axis, int step);

/* Removes most of the noise, but takes no light through a surface. */
bool probes_smooth(ProbeSet *set, Error *err);

/* Gives buried probes the light of their neighbours, layer by layer, so that a point inside a
 * solid is lit like the space around it. */
bool probes_fill_buried(ProbeSet *set, Error *err);

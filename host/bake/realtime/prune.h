#pragma once

#include "bake/realtime/transport.h"

/* Drops the surfels whose light reaches no site or probe within so many bounces, such as those
 * inside solids. Fronts are put first, which packs the most used ones into a CPU's cache. */
bool transport_prune(Transport *transport, uint32_t bounces, Error *err);

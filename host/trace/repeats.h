/* Finds faces and instances that a model holds twice in one place. Such an emitter shines once. */
#pragma once

#include "trace/geometry.h"

/* For each of the `count` triangles from `first` on, the earliest of them that is the same face,
 * counted from `first`; NO_TRIANGLE for one that lacks any of the `flags`. */
bool repeats_among_triangles(const TraceGeometry *geometry, size_t first, size_t count,
                             uint32_t flags, uint32_t *originals, Error *err);

/* The same for the instances whose entry is not NO_TRIANGLE at the call. */
bool repeats_among_instances(const TraceGeometry *geometry, uint32_t *originals, Error *err);

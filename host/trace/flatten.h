/* Copies placed triangles into world space. */
#pragma once

#include "trace/geometry.h"
#include "trace/instancing.h"

/* Fills the start of the geometry's arrays, and sets its `flattened_count`. Charts are numbered
 * from 1 to before *chart_end. */
bool flatten_instances(const TraceDesc *desc, const Instancing *instancing, TraceGeometry *geometry,
                       size_t *chart_end, Error *err);

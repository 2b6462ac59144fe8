/* Stores each instanced mesh once, and gives each of its placements a record. */
#pragma once

#include "trace/geometry.h"
#include "trace/instancing.h"

/* Appends to the flattened triangles. The instances' charts are numbered from `first_chart`. */
bool instances_add(const TraceDesc *desc, const Instancing *instancing, size_t first_chart,
                   TraceGeometry *geometry, Error *err);

Transform instance_transform(const GpuTraceInstance *instance);

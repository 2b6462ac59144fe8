/* Chooses which placements are flattened and which are instanced. */
#pragma once

#include "device/buffer.h"
#include "trace/description.h"

typedef struct {
    bool *is_instanced;                /* per instance of the description; the caller's to free */
    size_t instance_count, mesh_count; /* of the instanced */
    size_t flattened_triangles, mesh_triangles, placed_triangles;
} Instancing;

/* What moves or deforms is instanced. So are the meshes that flattening would copy most, until the
 * rest keep within the description's `most_copies`. */
bool instancing_choose(const TraceDesc *desc, Instancing *instancing, Error *err);

/* Refuses geometry that would not fit in memory, before any of it is made. */
bool instancing_fits(const Device *device, const TraceDesc *desc, Error *err);

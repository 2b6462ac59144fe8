/* All the trees of a scene's BVH, one after another in a buffer. */
#pragma once

#include "device/buffer.h"
#include "trace/geometry.h"

typedef struct {
    Bvh flattened, top;
    Bvh *meshes; /* one per instanced mesh */
    size_t mesh_count;
    double top_cost; /* as built */
} Trees;

/* Sets the instances' roots. A zeroed or half-made value is safe to free. */
bool trees_build(TraceGeometry *geometry, uint32_t width, Trees *trees, Error *err);
void trees_free(Trees *trees);

/* Leaves room for trees_refit to build the top level anew over so many instances. */
bool trees_upload(Device *device, const Trees *trees, size_t rebuilt_instances, Buffer *buffer,
                  Error *err);

/* Follows the geometry's deforming meshes and its instances' bounds. The result depends on those
 * alone, not on earlier calls. */
bool trees_refit(Device *device, const TraceGeometry *geometry, Trees *trees, const Buffer *buffer,
                 Error *err);

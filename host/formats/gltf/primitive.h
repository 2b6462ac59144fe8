/* One primitive on its way into a merged mesh. */
#pragma once

#include "formats/gltf/document.h"

typedef struct {
    const Json *json;
    const Accessor *positions, *normals;
    uint32_t material;
    size_t triangle_count, vertex_count;
    uint32_t *corners; /* three per triangle, into `sources` */
    uint32_t *sources; /* the accessor element of each vertex; those of no triangle are left out */
    size_t first_vertex; /* in the merged mesh */
} GltfPrimitive;

/* Reads the triangles. Points and lines give none. Without normals, no vertex is shared. */
bool gltf_primitive_read(Gltf *gltf, const Json *json, GltfPrimitive *out, Error *err);
void gltf_primitive_free(GltfPrimitive *primitive);

typedef struct {
    GltfPrimitive *items;
    size_t count;
} GltfPrimitives;

/* Reads the node's morph targets and skin into a zeroed deformer, and poses the merged mesh for
 * time 0. The caller frees the deformer, even after a failure. */
bool gltf_deform(Gltf *gltf, GltfItem node, GltfPrimitives primitives, Mesh *mesh,
                 Deformer *deformer, Error *err);
bool gltf_deformer_is_animated(const Gltf *gltf, GltfItem node, const Deformer *deformer);

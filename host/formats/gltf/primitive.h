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

/* These change the primitive's vertices in `mesh`. NULL weights or a NULL skin change nothing. */
bool gltf_apply_morphs(Gltf *gltf, const GltfPrimitive *primitive, const Json *weights, Mesh *mesh,
                       Error *err);
bool gltf_apply_skin(Gltf *gltf, const GltfPrimitive *primitive, const Json *skin, Mesh *mesh,
                     Error *err);

/* From glTF's sixteen numbers, column by column. */
Transform gltf_transform(const float matrix[16]);

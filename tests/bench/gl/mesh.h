/* A static scene as one vertex buffer in world space, cut into mixlight's clusters. */
#pragma once

#include "bench/gl/context.h"
#include "render/pipeline.h"

/* A pass carries only what it needs, so that more corners share a vertex. */
typedef enum { VERTICES_FOR_DEPTH, VERTICES_FOR_IDS, VERTICES_FOR_SURFACES } VertexKind;

typedef struct {
    GLuint vertex_array, index_buffer;
    uint32_t (*indices)[3 * CLUSTER_SIZE]; /* by cluster */
    uint32_t *gathered;                    /* room for all of them, in the order of drawing */
} GlMesh;

/* Attributes: 0 position, 1 UV, 2 id, 3 normal, 4 tangent, 5 lightmap UV. A triangle's id is on its
 * last vertex. */
bool gl_mesh_create(const Renderer *renderer, VertexKind kind, GlMesh *mesh, Error *err);
void gl_mesh_free(GlMesh *mesh);

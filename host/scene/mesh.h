#pragma once

#include "base/vector.h"

#include <stdint.h>

enum { UV_SET_COUNT = 3 };

/* For a mesh that was made by splitting another's triangles; else zeroed. */
typedef struct {
    uint32_t mesh;
    uint32_t *triangles; /* per triangle: the one that it is a part of */
    Vec2 *weights;       /* per corner: of that one's second and third corner */
} MeshSource;

/* Indexed triangles, counter-clockwise from the front. Every value is finite and every index is in
 * range, but a triangle may have no area. */
typedef struct {
    char *name;
    size_t vertex_count, triangle_count;
    Vec3 *positions;
    Vec3 *normals;           /* unit length */
    Vec4 *tangents;          /* as in glTF; NULL to derive them from the normal map's UVs */
    Vec2 *uvs[UV_SET_COUNT]; /* origin at the image's top left; each may be NULL */
    Vec4 *colors;            /* linear RGBA that multiplies albedo and alpha, or NULL */
    uint32_t *indices;       /* three per triangle */
    uint32_t *materials;     /* one per triangle, into Scene.materials */
    Bounds bounds;
    MeshSource source;
} Mesh;

void mesh_free(Mesh *mesh);

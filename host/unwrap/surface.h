/* A welded mesh, scaled so that one unit of length is one lightmap texel. */
#pragma once

#include "base/transform.h"
#include "scene/mesh.h"
#include "unwrap/groups.h"

/* Corner c belongs to triangle c / 3. It also identifies the half-edge from it to the next
 * corner. */
typedef struct {
    const Mesh *mesh;
    Transform normal_transform;
    size_t triangle_count;
    Vec3 *points;       /* per corner */
    uint32_t *vertices; /* per corner: its welded vertex */
    Groups corners_at;  /* by vertex: the corners of triangles with area */
    Vec3 *normals;      /* per triangle */
    float *areas;       /* per triangle; 0 if it is degenerate */
    double area;
} Surface;

/* A surface cut into charts, with a 2D position for each corner. */
typedef struct {
    uint32_t count;
    uint32_t *of_triangle; /* NO_INDEX for a triangle without area */
    Vec2 *corners;
} Charts;

static inline uint32_t corner_next(uint32_t c) { return c % 3 == 2 ? c - 2 : c + 1; }
static inline uint32_t corner_previous(uint32_t c) { return c % 3 == 0 ? c + 2 : c - 1; }

/* `triangle_scales`, unless NULL, scales each triangle further. Triangles of different scales are
 * not welded, so they end in different charts. */
bool surface_build(const Mesh *mesh, const Transform *to_texels, const float *triangle_scales,
                   Surface *out, Error *err);
void surface_free(Surface *surface);

Vec3 surface_shading_normal(const Surface *surface, uint32_t corner);
float surface_edge_length(const Surface *surface, uint32_t corner);

/* Renumbers the charts 0, 1, ... in order of appearance. The old numbers must be below
 * `triangle_count`. */
bool charts_renumber(Charts *charts, size_t triangle_count, Error *err);
void charts_free(Charts *charts);

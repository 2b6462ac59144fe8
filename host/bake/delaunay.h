/* The Delaunay tetrahedralisation of a set of points, and interpolation over it. A flat set gets
 * triangles, and a collinear one segments. */
#pragma once

#include "base/box_tree.h"

typedef struct {
    uint32_t corners[4]; /* indices of points */
    uint32_t count;
} Simplex;

typedef struct {
    Vec3 *points; /* moved into the set's plane or line, if it has one */
    Simplex *simplices;
    size_t simplex_count;
    BoxTree tree; /* of the simplices */
    Vec3 origin;  /* with the first `dimension` axes, it spans the set */
    Vec3 axes[3];
    int dimension;
} Delaunay;

/* Of points that coincide, only the first is used. Free it even after a failure. */
bool delaunay_create(const Vec3 *points, size_t count, Delaunay *mesh, Error *err);

/* The barycentric weights of the mesh's nearest point. An empty mesh gives no corners. */
Simplex delaunay_weights(const Delaunay *mesh, Vec3 position, double weights[4]);

/* A zeroed mesh is empty, and safe to free. */
void delaunay_free(Delaunay *mesh);

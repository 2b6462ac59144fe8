/* Brute-force queries of a scene's triangles. Framing makes too few of them to pay for a BVH. */
#pragma once

#include "scene/scene.h"

typedef struct {
    Vec3 corners[3]; /* in the world, counter-clockwise from the front */
    const Material *material;
} WorldTriangle;

typedef void (*TriangleVisitor)(void *context, const WorldTriangle *triangle);

/* Visits at least the triangles that reach into `region`. */
bool visit_triangles(const Scene *scene, Bounds region, TriangleVisitor visit, void *context,
                     Error *err);

/* size x size parallel rays along an axis, through the cell centres of a grid on a box's side. */
typedef struct {
    int axis, size;
    Vec2 origin, cells_per_unit; /* along the two axes that follow `axis` */
} RayGrid;

typedef struct {
    int cell;
    float depth;       /* the coordinate along the grid's axis */
    bool faces_upward; /* the front face points along the positive axis */
} GridHit;

typedef void (*HitVisitor)(void *context, GridHit hit);

RayGrid ray_grid(Bounds box, int axis, int size);
/* Along the two axes that follow the grid's. */
Vec2 ray_grid_position(const RayGrid *grid, int cell);
/* Rasterises the triangle: visits its hit with each ray. */
void ray_grid_intersect(const RayGrid *grid, const WorldTriangle *triangle, HitVisitor visit,
                        void *context);

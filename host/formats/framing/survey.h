/* Cheap looks at a scene's triangles, each one pass over them, with no tree to build first. */
#pragma once

#include "scene/scene.h"

typedef struct {
    Vec3 corners[3]; /* in the world, counter-clockwise from the front */
    const Material *material;
} SurveyTriangle;

typedef void (*TriangleVisitor)(void *context, const SurveyTriangle *triangle);

/* Visits at least the triangles that reach into `region`. */
bool survey_triangles(const Scene *scene, Bounds region, TriangleVisitor visit, void *context,
                      Error *err);

/* size x size parallel lines along an axis, through the centres of the cells of a box's side. */
typedef struct {
    int axis, size;
    Vec2 origin, cells_per_unit; /* along the two axes that follow `axis` */
} LineGrid;

typedef struct {
    int cell;
    float depth;       /* the coordinate along the grid's axis */
    bool faces_upward; /* the front looks toward rising depth */
} LineHit;

typedef void (*HitVisitor)(void *context, LineHit hit);

LineGrid line_grid(Bounds box, int axis, int size);
/* Along the two axes that follow the grid's. */
Vec2 line_grid_position(const LineGrid *grid, int cell);
void line_grid_cross(const LineGrid *grid, const SurveyTriangle *triangle, HitVisitor visit,
                     void *context);

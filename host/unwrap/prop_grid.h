/* Where a vast ground needs more texels, to show the shadows of the props on it. The grid has
 * levels of ever larger cells, each with the same number of texels, and holds the cells that are
 * within one cell of a prop. */
#pragma once

#include "scene/scene.h"

typedef struct {
    float scene_size;
    float prop_width; /* of the typical prop */
    size_t prop_count;
    bool is_too_costly; /* the props need a grid, but its texels would be too many */

    uint64_t *slots; /* a hash set of cells; NULL where there is no grid */
    size_t cell_count;
    int level_count;
    float texels_per_cell; /* along its side */
} PropGrid;

/* The first step, and a quick one. False where no props are tiny beside the scene. */
bool prop_grid_survey(const Scene *scene, PropGrid *out, bool *has_tiny_props, Error *err);

/* A static instance is ground, which includes large walls, or else a prop. */
bool prop_grid_is_ground(const PropGrid *grid, const Scene *scene, const Instance *instance);

/* Whether the grid raises this instance's density triangle by triangle. */
bool prop_grid_varies(const PropGrid *grid, const Scene *scene, const Instance *instance);

/* Makes the grid if shadows would be lost at the ground's mean density, and `budget` more texels
 * can show them. */
bool prop_grid_build(PropGrid *grid, const Scene *scene, float ground_density, double budget,
                     Error *err);
void prop_grid_free(PropGrid *grid);

/* The least density for a prop, or for a triangle of the ground in world space. May be 0. */
float prop_grid_prop_density(const PropGrid *grid, const Scene *scene, const Instance *instance);
float prop_grid_triangle_density(const PropGrid *grid, const Vec3 corners[3]);

/* Whether an edge of the ground is longer than the cells near it. Its direction does not matter. */
bool prop_grid_splits_edge(const PropGrid *grid, Vec3 a, Vec3 b);

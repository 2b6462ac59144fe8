/* The light between the probes of a grid. */
#pragma once

#include "bake/probes.h"

/* Trilinear, but without the probes that a surface hides. */
ProbeLight probe_grid_sample(const ProbeSet *set, Vec3 position);

/* How many planes of the grid a lookup may read on either side of its position. */
uint32_t probe_grid_support(const ProbeSet *set);

/* The unit direction of one of the PROBE_WALL_RAYS. */
Vec3 probe_wall_ray(unsigned ray);

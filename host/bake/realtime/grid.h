/* A hashed grid of points on a device: what kernels/realtime/nearest.h searches. */
#pragma once

#include "device/arguments.h"
#include "realtime/gpu_transport.h"

typedef struct {
    GROUP_FIELDS(GRID_ARGUMENTS)
} PointGrid;

/* Holds every `stride`-th of the `count` GpuPoint in `points`. Free it after a failure too. */
bool point_grid_create(Device *device, const Buffer *points, size_t count, size_t stride,
                       float reach, PointGrid *grid, Error *err);
void point_grid_free(PointGrid *grid);

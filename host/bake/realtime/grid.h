/* A hashed grid of points on a device: what kernels/realtime/nearby.h searches. */
#pragma once

#include "device/kernel.h"
#include "realtime/gpu_transport.h"

typedef struct {
    GpuGrid info;
    Buffer starts, entries;
} PointGrid;

/* Matches GRID_PARAMETERS in the kernels. */
#define GRID_ARGS(grid)                                                                            \
    ARG_VALUE((grid).info), ARG_BUFFER((grid).starts), ARG_BUFFER((grid).entries)

/* Holds every `stride`-th of the `count` GpuPoint in `points`. Free it after a failure too. */
bool point_grid_create(Device *device, const Buffer *points, size_t count, size_t stride,
                       float reach, PointGrid *grid, Error *err);
void point_grid_free(PointGrid *grid);

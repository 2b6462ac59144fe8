/* The buffers that hold a scene's triangles and materials. */
#pragma once

#include "common/gpu_geometry.h"
#include "common/texture.h"

typedef struct {
    __global const GpuCluster *clusters;
    __global const GpuInstance *instances;
    __global const float *positions; /* per shape: x, y, z of each corner, CLUSTER_SIZE of each */
    __global const uint *corners; /* per shape and slot: three vertex numbers, and one word spare */
    __global const GpuVertex *vertices;
    __global const GpuMaterial *materials;
    __global const uint *texels;
} Geometry;

#define GEOMETRY_PARAMETERS                                                                        \
    __global const GpuCluster *restrict clusters, __global const GpuInstance *restrict instances,  \
        __global const float *restrict positions, __global const uint *restrict corners,           \
        __global const GpuVertex *restrict vertices,                                               \
        __global const GpuMaterial *restrict materials, __global const uint *restrict texels
#define GEOMETRY_FROM_PARAMETERS                                                                   \
    {                                                                                              \
        clusters, instances, positions, corners, vertices, materials, texels                       \
    }

INLINE real3 along_axes(__global const float (*axes)[3], real3 v)
{
    return add_scaled3(add_scaled3(scale3(LOAD3(axes[0]), v.x), LOAD3(axes[1]), v.y),
                       LOAD3(axes[2]), v.z);
}

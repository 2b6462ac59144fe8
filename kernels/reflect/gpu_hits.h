/* What the kernels that shade rays from the baked scene are told. Both compilers read this file. */
#pragma once

#include "common/shared.h"

/* From a hit to a triangle of common/gpu_geometry.h. A flattened one has its id in `ids`. For an
 * instanced one that is the id within its mesh, to which `first_ids` adds its instance's. */
#define HIT_ARGUMENTS(ROW, group)                                                                  \
    ROW(group, BUFFER, const uint, ids)                                                            \
    ROW(group, BUFFER, const uint, first_ids)                                                      \
    ROW(group, VALUE, unsigned, probe_light_count) /* in each mask */                              \
    ROW(group, VALUE, unsigned, has_dynamic_casters)

typedef struct {
    float origin[3], length;
    float direction[3];
} GpuRay;
CHECK_SIZE(GpuRay, 28);

typedef struct {
    float normal[3]; /* of the face's front; of glass, towards the ray */
    float distance;  /* infinite for a miss, and negative for the back of a one-sided surface */
} GpuRayHit;
CHECK_SIZE(GpuRayHit, 16);

/* A point whose view of the sky is measured: on a primitive, or with NO_TRIANGLE in the air. */
typedef struct {
    unsigned primitive;
    float place[3]; /* barycentric coordinates, or a position */
} GpuSkyPoint;
CHECK_SIZE(GpuSkyPoint, 16);

#define POINT_IS_BURIED (-1.0f)

/* A direction of a GGX lobe about +Z, and the mip level that suits its pdf. */
typedef struct {
    float direction[3];
    unsigned level;
} GpuLobeSample;
CHECK_SIZE(GpuLobeSample, 16);

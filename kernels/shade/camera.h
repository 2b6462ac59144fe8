/* Reconstructs world positions from depth. */
#pragma once

#include "common/pixels.h"

/* The point at view distance t is eye + start + t * direction. */
typedef struct {
    real3 start, direction;
} PixelRay;

INLINE PixelRay pixel_ray(__global const GpuCamera *camera, Patch patch)
{
    const real3 across =
        add_scaled3(add_scaled3(LOAD3(camera->corner), LOAD3(camera->per_x), patch.x),
                    LOAD3(camera->per_y), patch.y);
    if (camera->perspective)
        return (PixelRay){splat3(0.0f), across};
    return (PixelRay){across, LOAD3(camera->forward)};
}

INLINE real3 towards_eye(__global const GpuCamera *camera, Patch patch)
{
    const real3 direction = pixel_ray(camera, patch).direction;
    return scale3(direction, -rsqrt_real(dot3(direction, direction)));
}

typedef struct {
    real3 position;
    real distance; /* along the camera's axis */
    mask covered;  /* else the pixel shows the sky, and its position means nothing */
} Point;

INLINE Point point_of(__global const GpuCamera *camera, __global const float *depths, Patch patch)
{
    const PixelRay ray = pixel_ray(camera, patch);
    const real depth = LANES_AT(const real, depths, patch.index);
    Point point;
    point.covered = (depth > camera->farthest_depth) & (depth < FLT_MAX);
    point.distance = point.covered ? (camera->perspective ? 1.0f / depth : -depth) : 1.0f;
    point.position =
        add3(add_scaled3(ray.start, ray.direction, point.distance), LOAD3(camera->eye));
    return point;
}

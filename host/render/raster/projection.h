/* Views of the world, for the camera and for lights. */
#pragma once

#include "common/gpu_frame.h"
#include "scene/camera.h"

#include <stdint.h>

typedef struct {
    Vec3 origin, right, up, forward;
} Viewpoint;

/* Looks along `forward`. Where `up` is parallel to that, another is chosen. */
Viewpoint viewpoint_along(Vec3 origin, Vec3 forward, Vec3 up);
Viewpoint camera_viewpoint(const Camera *camera);

typedef struct {
    bool perspective;
    float pixel_size; /* in the world; at unit distance for a perspective view */
    uint32_t width, height;
    float near, far; /* either may be infinite */
} Lens;

Lens camera_lens(const Camera *camera, uint32_t width, uint32_t height);

GpuProjection projection_of(const Viewpoint *viewpoint, const Lens *lens);

/* The inverse of projection_of. */
GpuCamera rays_of(const Viewpoint *viewpoint, const Lens *lens);

GpuExtent extent_of(uint32_t width, uint32_t height);

#include "render/raster/projection.h"

#include <float.h>

Viewpoint viewpoint_along(Vec3 origin, Vec3 forward, Vec3 up)
{
    forward = vec3_normalize(forward);
    if (vec3_length(forward) == 0.0f)
        forward = (Vec3){0, 0, -1};
    const Vec3 across = vec3_cross(forward, vec3_normalize(up));
    const Vec3 right = vec3_length(across) > 1e-6f ? vec3_normalize(across)
                       : fabsf(forward.y) > 0.9f
                           ? vec3_normalize(vec3_cross(forward, (Vec3){0, 0, forward.y}))
                           : vec3_perpendicular(forward);
    return (Viewpoint){origin, right, vec3_cross(right, forward), forward};
}

Viewpoint camera_viewpoint(const Camera *camera)
{
    return viewpoint_along(camera->position, vec3_sub(camera->target, camera->position),
                           camera->up);
}

Lens camera_lens(const Camera *camera, uint32_t width, uint32_t height)
{
    const bool perspective = camera->orthographic_size == 0.0f;
    const float half_height =
        perspective ? tanf(to_radians(camera->fov / 2.0f)) : camera->orthographic_size;
    return (Lens){perspective, 2.0f * half_height / (float)height, width, height, camera->near,
                  camera->far};
}

static float depth_at(const Lens *lens, float distance)
{
    return clamp_float(lens->perspective ? 1.0f / distance : -distance, -FLT_MAX, FLT_MAX);
}

GpuProjection projection_of(const Viewpoint *viewpoint, const Lens *lens)
{
    GpuProjection projection = {
        .centre = {(float)lens->width / 2.0f, (float)lens->height / 2.0f},
        .near = max_float(lens->near, -FLT_MAX),
        .far = min_float(lens->far, FLT_MAX),
        .nearest_depth = depth_at(lens, lens->near),
        .farthest_depth = depth_at(lens, lens->far),
        .perspective = lens->perspective,
        .slope_bias = 1.5f, /* the shadow filter's radius, so that a plane never shadows itself */
    };
    vec3_store(viewpoint->origin, projection.origin);
    vec3_store(vec3_scale(viewpoint->right, 1.0f / lens->pixel_size), projection.x);
    vec3_store(vec3_scale(viewpoint->up, -1.0f / lens->pixel_size), projection.y);
    vec3_store(viewpoint->forward, projection.forward);
    return projection;
}

GpuCamera rays_of(const Viewpoint *viewpoint, const Lens *lens)
{
    const Vec3 per_x = vec3_scale(viewpoint->right, lens->pixel_size),
               per_y = vec3_scale(viewpoint->up, -lens->pixel_size);
    Vec3 corner = lens->perspective ? viewpoint->forward : (Vec3){0};
    corner = vec3_add_scaled(corner, per_x, 0.5f - (float)lens->width / 2.0f);
    corner = vec3_add_scaled(corner, per_y, 0.5f - (float)lens->height / 2.0f);
    GpuCamera camera = {.farthest_depth = depth_at(lens, lens->far),
                        .perspective = lens->perspective};
    vec3_store(viewpoint->origin, camera.eye);
    vec3_store(viewpoint->forward, camera.forward);
    vec3_store(corner, camera.corner);
    vec3_store(per_x, camera.per_x);
    vec3_store(per_y, camera.per_y);
    return camera;
}

GpuExtent extent_of(uint32_t width, uint32_t height)
{
    const size_t cells_x = divide_up(width, CELL_SIDE), cells_y = divide_up(height, CELL_SIDE);
    return (GpuExtent){width, height, (unsigned)cells_x,
                       (unsigned)(cells_x * cells_y * CELL_PIXELS), 1.0f / (float)cells_x};
}

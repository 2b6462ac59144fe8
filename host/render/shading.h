/* The frame's lights, sky and settings on the device, and the deferred pass that applies them.
 * It knows nothing of triangles, so it can light a G-buffer from anywhere. */
#pragma once

#include "render/lights/shadow_maps.h"
#include "render/sky.h"

typedef struct {
    Device *device;
    const Lighting *lighting;
    LiveLights live;
    GpuFrame frame;
    Kernel *cull_lights; /* NULL where the lights are too few to be worth culling */
    float *spheres;
    Buffer sphere_buffer;
    struct {
        GROUP_FIELDS(FRAME_ARGUMENTS)
    } frame_buffers;
    struct {
        GROUP_FIELDS(LIGHT_ARGUMENTS)
    } light_buffers;
} Shading;

static inline size_t run_count(const Device *device, GpuExtent extent)
{
    const uint32_t lanes = device_info(device)->lanes;
    return extent.pixel_count / (lanes * PATCHES_PER_RUN(lanes));
}

/* Launches a work-item for each run of a picture. */
#define LAUNCH_RUNS(kernel, device, extent, err, ...)                                              \
    LAUNCH(kernel, run_count(device, extent), device_info(device)->lanes == 1 ? CELL_PIXELS : 8,   \
           err, __VA_ARGS__)

bool shading_create(Device *device, const Scene *scene, const LightRole *roles, GpuExtent extent,
                    Shading *shading, Error *err);

/* For the next upload, in place of the scene's own. */
void shading_set_pre_exposure(Shading *shading, int stops);

/* For the next upload: the sky's brightness as keys have it. */
void shading_pose_sky(Shading *shading, const Lighting *posed);

/* Uploads the camera, and the live lights as they now are. */
bool shading_upload(Shading *shading, const Camera *camera, Error *err);

/* Makes the passes that follow work on a fragment list of that extent, or with NULL on the picture
 * again, which must be done before the next upload. */
bool shading_select(Shading *shading, GpuExtent extent, const Buffer *positions, Error *err);

/* Must come before each lighting pass over other depths. */
bool shading_cull_lights(Shading *shading, const Buffer *depths, Error *err);

/* Bounds the work of one launch of a kernel that applies the lights. */
void shading_limit_launches(const Shading *shading, Kernel *kernel);

bool shading_deferred_kernel(Shading *shading, Kernel **kernel, Error *err);
bool shading_deferred(Shading *shading, const ShadowBuffers *shadows, const Buffer *depths,
                      const Buffer *planes, const Buffer *colors, Error *err);

void shading_free(Shading *shading);

/* A scene's sky on the device, with the blurred copies that reflections use. */
#pragma once

#include "common/gpu_frame.h"
#include "device/kernel.h"
#include "scene/scene.h"

typedef struct {
    GpuSky layout;
    Buffer texels; /* empty for a uniform sky */
} DeviceSky;

bool sky_upload(Device *device, const Scene *scene, DeviceSky *sky, Error *err);

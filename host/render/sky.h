/* A scene's sky on the device, with the blurred copies that reflections use. */
#pragma once

#include "common/gpu_frame.h"
#include "device/kernel.h"
#include "scene/scene.h"

/* `buffer` stays empty for a uniform sky. */
bool sky_upload(Device *device, const Scene *scene, GpuSky *sky, Buffer *buffer, Error *err);

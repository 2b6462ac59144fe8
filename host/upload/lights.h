/* Lights in the form that kernels read. */
#pragma once

#include "common/gpu_light.h"
#include "scene/light.h"

/* `mode` and `channel` are those in effect. Unused fields are zero, so the result can be hashed. */
GpuLight light_to_gpu(const Light *light, Profile profile, LightMode mode, int channel);

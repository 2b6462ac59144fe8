/* The lights' cookies and IES profiles, in the form that kernels read. */
#pragma once

#include "common/gpu_pattern.h"
#include "device/buffer.h"
#include "scene/light.h"

/* Places in the table of patterns, or NO_PATTERN. They follow from the light alone. */
unsigned cookie_pattern(const Light *light);
unsigned ies_pattern(const Light *light);

/* `images` is the pool that the lights refer to. The caller frees `floats`, also after a failure.
 */
bool patterns_pack(const Light *lights, size_t light_count, const SceneImage *images,
                   float **floats, size_t *bytes, Error *err);

/* The same in a buffer, which stays empty without a pattern. */
bool patterns_upload(Device *device, const Light *lights, size_t light_count,
                     const SceneImage *images, Buffer *buffer, Error *err);

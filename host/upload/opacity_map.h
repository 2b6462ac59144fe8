/* Builds the opacity maps that common/gpu_material.h describes. */
#pragma once

#include "common/gpu_material.h"
#include "scene/image.h"

#include <stddef.h>

size_t opacity_map_word_count(const Image *image);

/* `threshold` is the least alpha, from 0 to 1, that is kept. `words` must start out zeroed. */
void opacity_map_build(const Image *image, const GpuMap *map, float threshold, uint32_t *words);

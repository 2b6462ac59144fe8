/* The verdicts that spare the rasteriser most lookups in an alpha mask. */
#pragma once

#include "common/gpu_material.h"
#include "scene/image.h"

#include <stddef.h>

size_t cutout_word_count(const Image *image);

/* `threshold` is the least alpha, from 0 to 1, that is kept. `words` must start out zeroed. */
void cutout_build(const Image *image, const GpuMap *map, float threshold, uint32_t *words);

/* Mip chains in the bordered layout that GpuMap describes. */
#pragma once

#include "base/error.h"
#include "common/gpu_material.h"
#include "scene/image.h"

#include <stdbool.h>
#include <stddef.h>

/* The texel that a row or column of the bordered level holds. */
static inline size_t mipmaps_wrap(size_t place, size_t side, int wrap)
{
    if (place > 0 && place <= side)
        return place - 1;
    return (place == 0) == (wrap == WRAP_REPEAT) ? side - 1 : 0;
}

/* Sets the map's size and levels for a chain that begins at texel `start`; returns its length. */
size_t mipmaps_lay_out(const Image *image, size_t start, GpuMap *map);

/* `chain` stands for the map's first texel. sRGB colours are averaged in linear light. */
bool mipmaps_build(const Image *image, const GpuMap *map, bool is_srgb, uint32_t *chain,
                   Error *err);

/* Halves the image in place until no side is over `most_side`. For speed, bytes are averaged as
 * they are stored. */
void mipmaps_reduce(Image *image, uint32_t most_side);

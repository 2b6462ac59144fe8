/* Cube maps laid out in one image as Unity imports them: a cross or a strip, lying or standing. */
#pragma once

#include "base/error.h"
#include "scene/image.h"

/* By its shape: 4:3, 3:4, 6:1 or 1:6. */
bool is_cube_layout(const FloatImage *image);

/* An equirectangular image with +Z in the middle, +X to its right and +Y at the top. The caller
 * frees its pixels, also on failure. */
bool cube_layout_to_panorama(const FloatImage *image, uint32_t most_width, FloatImage *panorama,
                             Error *err);

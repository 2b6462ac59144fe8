/* How far a picture is from the truth: both are exposed and clipped at 2, so that the outline of a
 * lamp does not outweigh the rest, and compared in blocks, so that noise does not. */
#pragma once

#include "base/vector.h"
#include "scene/image.h"

enum { ERROR_BLOCK_SIDE = 4 };

/* The mean of the block in that column and row of blocks. */
Vec3 image_block(const FloatImage *image, float gain, size_t column, size_t row);

/* The sum of absolute differences over the sum of `truth`, which has the same size. Against a black
 * truth, any light is an error of 1. */
double image_error(const FloatImage *image, const FloatImage *truth, float gain);

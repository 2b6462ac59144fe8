/* A false-colour map of a picture's error, with a pixel for each block of scene/image_error.h. */
#pragma once

#include "base/error.h"
#include "scene/image.h"

/* A block's error is relative to the mean of the whole reference, so the blocks average to
 * image_error. */
bool error_map_create(const FloatImage *image, const FloatImage *reference, float gain, Image *map,
                      Error *err);

/* The scale runs from too dark at -1 to too bright at 1. The labels stand evenly along it. */
enum { ERROR_SCALE_LABEL_COUNT = 5 };
extern const char *const ERROR_SCALE_LABELS[ERROR_SCALE_LABEL_COUNT];
void error_scale_color(float position, uint8_t rgba[4]);

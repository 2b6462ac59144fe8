/* Checks of the images that callers pass. */
#pragma once

#include "api/call.h"

/* `name` is for messages. */
bool read_image_argument(const void *given, const char *name, mixlight_image *out, Error *err);

/* The same for an image that a frame is written to. */
bool read_frame_argument(const mixlight_image *frame, mixlight_image *out, Error *err);

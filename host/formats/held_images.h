/* Pixels in a caller's memory, which stand in for image files. */
#pragma once

#include "base/error.h"
#include "scene/image.h"

#include <stddef.h>

typedef struct {
    const char *name;
    uint32_t width, height, channels;
    bool has_bytes; /* or else floats */
    const void *values;
} HeldImage;

typedef struct {
    const HeldImage *images;
    size_t count;
} HeldImages;

const HeldImage *held_image_find(const HeldImages *held, const char *name);

/* As image_read_channels and image_read_linear. Where `held` is NULL, they read the file `name`. */
bool held_image_read_channels(const HeldImages *held, const char *name, bool srgb,
                              ChannelImage *out, Error *err);
bool held_image_read_linear(const HeldImages *held, const char *name, FloatImage *out, Error *err);

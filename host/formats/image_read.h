/* Image files to pixels. A file's content decides its format. Sizes are checked before decoding.
 * The caller frees the pixels; after a failure there are none. */
#pragma once

#include "base/file.h"
#include "base/vector.h"
#include "scene/image.h"

/* PNG, JPEG, TGA or BMP, as stored: nothing is premultiplied or linearised. */
bool image_read(const char *path, Image *out, Error *err);
/* The same from memory; `name` is for messages. */
bool image_decode(const char *name, Span encoded, Image *out, Error *err);
/* Gives the size alone, and no pixels. */
bool image_measure(const char *name, Span encoded, Image *out, Error *err);

/* EXR, Radiance HDR or PFM, with the channels and values that it stores, NaN included. The integer
 * formats give four channels from 0 to 1; with `srgb`, the first three of those are linearised. */
bool image_read_channels(const char *path, bool srgb, ChannelImage *out, Error *err);
/* Any of those as linear RGB. */
bool image_read_linear(const char *path, FloatImage *out, Error *err);

/* One pixel. A single channel is grey; missing colours are 0, and a missing alpha is 1. */
Vec4 channel_image_pixel(const ChannelImage *image, size_t index);

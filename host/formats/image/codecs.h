/* The floating-point formats. A decoder's messages leave the file's name to its caller, who also
 * frees the values after a failure. */
#pragma once

#include "base/file.h"
#include "scene/image.h"

bool exr_decode(const Bytes *file, ChannelImage *out, Error *err);
bool hdr_decode(const Bytes *file, ChannelImage *out, Error *err);
bool pfm_decode(const Bytes *file, ChannelImage *out, Error *err);

/* PNG with 16 bits a channel, as four channels from 0 to 1. */
bool png_is_16_bit(const Bytes *file);
bool png_decode_16_bit(const Bytes *file, bool srgb, ChannelImage *out, Error *err);

bool exr_write(const char *path, const ChannelImage *image, Error *err);
bool hdr_write(const char *path, const ChannelImage *image, Error *err);
bool pfm_write(const char *path, const ChannelImage *image, Error *err);

/* For the sizes that a header states. */
bool image_check_size(int64_t width, int64_t height, Error *err);
bool channel_image_create(int64_t width, int64_t height, uint32_t channels, ChannelImage *out,
                          Error *err);

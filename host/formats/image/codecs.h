/* The image formats. A codec's messages leave the file's name to its caller, who also frees the
 * result after a failure. */
#pragma once

#include "formats/image_write.h"

bool exr_decode(const Bytes *file, ChannelImage *out, Error *err);
bool hdr_decode(const Bytes *file, ChannelImage *out, Error *err);
bool pfm_decode(const Bytes *file, ChannelImage *out, Error *err);

/* PNG with 16 bits a channel, as four channels from 0 to 1. */
bool png_is_16_bit(const Bytes *file);
bool png_decode_16_bit(const Bytes *file, bool srgb, ChannelImage *out, Error *err);

/* The storage is not zeroed. */
bool encoded_image_create(size_t part_count, size_t storage_size, EncodedImage *out, Error *err);
bool exr_encode(const ChannelImage *image, EncodedImage *out, Error *err);
bool exr_encode_halves(uint32_t width, uint32_t height, const uint16_t *rgba, EncodedImage *out,
                       Error *err);
bool hdr_encode(const ChannelImage *image, EncodedImage *out, Error *err);
bool pfm_encode(const ChannelImage *image, EncodedImage *out, Error *err);

typedef enum { STB_JPEG, STB_TGA, STB_BMP } StbFormat;
/* Leaves alpha out. */
bool stb_encode(StbFormat format, const Image *image, EncodedImage *out, Error *err);

/* For the sizes that a header states. */
bool image_check_size(int64_t width, int64_t height, Error *err);
bool channel_image_create(int64_t width, int64_t height, uint32_t channels, ChannelImage *out,
                          Error *err);
/* Bytes become 0 to 1. With `srgb`, all but a fourth channel are linearised. */
void channel_image_set_bytes(ChannelImage *image, const uint8_t *bytes, bool srgb);
/* Takes over the image's values, even on failure. */
bool channel_image_into_rgb(ChannelImage image, FloatImage *out, Error *err);

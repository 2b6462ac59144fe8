/* Image files. Each appears whole or not at all, and missing folders are made. */
#pragma once

#include "base/file.h"
#include "scene/image.h"

/* Without `keep_alpha` the file is RGB. */
bool image_write_png(const char *path, const Image *image, bool keep_alpha, Error *err);

/* Whether the extension is .png, .jpg, .jpeg, .tga or .bmp. */
bool image_path_is_8_bit(const char *path);
/* The extension picks the format. The file is RGB. */
bool image_write_8_bit(const char *path, const Image *image, Error *err);

/* Whether the extension is .pfm, .exr or .hdr. */
bool image_path_is_linear(const char *path);
/* The extension picks the format. */
bool image_write_linear(const char *path, const FloatImage *image, Error *err);
/* The same. EXR holds 1 to 4 channels and PFM 1 or 3, both exactly; HDR holds 3, to 8 bits. */
bool image_write_channels(const char *path, const ChannelImage *image, Error *err);
/* Four halves a pixel, as lightmaps have them. */
bool image_write_half_exr(const char *path, uint32_t width, uint32_t height, const uint16_t *rgba,
                          Error *err);

/* A file's bytes, for a caller that stores them itself. They may point into the image. */
typedef struct {
    Span *parts; /* end to end */
    size_t part_count;
    uint8_t *storage;
} EncodedImage;

/* Pass a zeroed `out`, and free it after a failure too. Messages do not name the file. */
bool image_encode_png(const Image *image, bool keep_alpha, EncodedImage *out, Error *err);
bool image_encode_8_bit(const char *path, const Image *image, EncodedImage *out, Error *err);
bool image_encode_channels(const char *path, const ChannelImage *image, EncodedImage *out,
                           Error *err);
void encoded_image_free(EncodedImage *encoded);

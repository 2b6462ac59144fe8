/* Image files. Each appears whole or not at all, and missing folders are made. */
#pragma once

#include "base/error.h"
#include "scene/image.h"

/* Without `keep_alpha` the file is RGB. */
bool image_write_png(const char *path, const Image *image, bool keep_alpha, Error *err);

/* Whether the extension is .pfm, .exr or .hdr. */
bool image_path_is_linear(const char *path);
/* The extension picks the format. */
bool image_write_linear(const char *path, const FloatImage *image, Error *err);
/* The same. EXR holds 1 to 4 channels and PFM 1 or 3, both exactly; HDR holds 3, to 8 bits. */
bool image_write_channels(const char *path, const ChannelImage *image, Error *err);
/* Four halves a pixel, as lightmaps have them. */
bool image_write_half_exr(const char *path, uint32_t width, uint32_t height, const uint16_t *rgba,
                          Error *err);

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

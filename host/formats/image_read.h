/* Image files to pixels. A file's content decides its format. Sizes are checked before decoding.
 * The caller frees the pixels; after a failure there are none. */
#pragma once

#include "base/file.h"
#include "scene/image.h"

/* PNG, JPEG, TGA or BMP, as stored: nothing is premultiplied or linearised. */
bool image_read(const char *path, Image *out, Error *err);
/* The same from memory; `name` is for messages. */
bool image_decode(const char *name, Span encoded, Image *out, Error *err);
/* Gives the size alone, and no pixels. */
bool image_measure(const char *name, Span encoded, Image *out, Error *err);

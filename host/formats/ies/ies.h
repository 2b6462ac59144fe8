/* Photometric files in the format IES LM-63, of 1986 to 2019. */
#pragma once

#include "base/file.h"
#include "scene/image.h"

/* Gives the image that Light.ies describes. The caller frees it; after a failure there is none. */
bool ies_read(const char *path, FloatImage *out, Error *err);
/* The same from UTF-8 or any 8-bit text; `name` is for messages. */
bool ies_decode(const char *name, const char *text, FloatImage *out, Error *err);

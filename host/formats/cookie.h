#pragma once

#include "formats/held_images.h"

/* Linear RGB times alpha. An image without a hue whose alpha varies gives that alpha
 * as grey, as Unity's cookies do. `held` may be NULL. */
bool cookie_read(const HeldImages *held, const char *path, FloatImage *out, Error *err);

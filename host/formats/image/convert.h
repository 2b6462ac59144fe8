/* Turns the kinds of map that MTL files have into those that materials have. */
#pragma once

#include "base/error.h"
#include "scene/image.h"

/* Takes the mask's alpha, or its red if it is opaque throughout. The sizes may differ. */
void image_apply_mask(Image *image, const Image *mask);

/* The same for an image that is its own mask. Its colour becomes white. */
void image_keep_mask_only(Image *image);

/* A grey image is a height map, and becomes a normal map. Any other is one already. */
bool image_height_to_normals(Image *image, Error *err);

/* Skies that are made of a few numbers. Their pixels enter a bake's key, so they are the same on
 * every machine, and can never change. */
#pragma once

#include "base/error.h"
#include "scene/settings.h"

/* Unity's, sRGB (0.369, 0.349, 0.341). */
#define PROCEDURAL_GROUND_COLOR ((Vec3){0.112f, 0.1f, 0.095f})

/* The image of a gradient or procedural sky, before its intensity and rotation. The caller frees
 * it. */
bool sky_generate(const Sky *sky, FloatImage *out, Error *err);

/* The sun and sky of a bare model that has no lights. */
#pragma once

#include "formats/builder.h"

/* After the camera is placed, since the sun stands by it. Where the model is lit by this alone and
 * in the open, its brightness is known, and the camera gets a fixed exposure. Otherwise,
 * and without `allows_procedural`, the sky is uniform. */
bool daylight_add(SceneBuilder *builder, bool is_enclosure, bool allows_procedural, Error *err);

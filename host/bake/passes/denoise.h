/* Removes noise from the gathered light and its directions. */
#pragma once

#include "bake/passes/seams.h"

/* Those that do not take the place of a layer. They are made once the path guides are freed. */
enum { DENOISE_EXTRA_LAYERS = 3 };

/* Blurs along surfaces. Given `seams`, stitching carries the blur from chart to chart. */
bool blur_layer(Baker *baker, const Seams *seams, State layer, int steps, Error *err);

/* Frees the state that only rays need, to make room. */
bool denoise_layers(Baker *baker, const Seams *seams, Error *err);

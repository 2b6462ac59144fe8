/* Removes noise from the gathered light and its directions. */
#pragma once

#include "bake/passes/seams.h"

/* Blurs along surfaces. Given `seams`, stitching carries the blur from chart to chart. */
bool blur_layer(Baker *baker, const Seams *seams, State layer, int steps, Error *err);

/* Frees the state that only rays need, to make room. */
bool denoise_layers(Baker *baker, const Seams *seams, Error *err);

/* Removes noise from the gathered light and its directions. */
#pragma once

#include "bake/passes/seams.h"

/* Frees the state that only rays need, to make room. */
bool denoise_layers(Baker *baker, const Seams *seams, Error *err);

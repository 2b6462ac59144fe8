/* From gathered light to atlases: denoising, leak fixing, seam stitching and dilation. */
#pragma once

#include "bake/passes/baker.h"

/* What finishing costs per texel, in gathering rays. */
#define FINISH_RAYS 6.0

/* Fills in the bake's lightmaps. */
bool finish_lightmaps(Baker *baker, Bake *bake, Error *err);

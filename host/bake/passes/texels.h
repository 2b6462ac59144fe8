/* Texel rasterisation and validity: the surface under each texel, and whether it can be seen. */
#pragma once

#include "bake/passes/baker.h"

/* Makes the buffer of GpuRasterJob. */
bool texels_list_jobs(const Baker *baker, Buffer *jobs, Error *err);

bool texels_rasterise(Baker *baker, const Buffer *jobs, Error *err);

/* Texel rasterisation and validity: the surface under each texel, and whether it can be seen. */
#pragma once

#include "bake/passes/baker.h"

/* Makes the buffer of GpuRasterJob. */
bool survey_list_jobs(const Baker *baker, Buffer *jobs, Error *err);

bool survey_texels(Baker *baker, const Buffer *jobs, Error *err);

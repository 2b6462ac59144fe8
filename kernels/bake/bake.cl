/* The baker is one program, built at one lane, so that the ray tracer is compiled once. */
#undef LANES
#define LANES 1

#include "bake/adaptive_kernels.h"
#include "bake/denoise_kernels.h"
#include "bake/filter_kernels.h"
#include "bake/gather_kernels.h"
#include "bake/guide_kernels.h"
#include "bake/lightmap_kernels.h"
#include "bake/probe_kernels.h"
#include "bake/seam_kernels.h"
#include "bake/texel_kernels.h"

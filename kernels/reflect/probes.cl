/* Bakes reflection probes and the sky's visibility. It is built at one lane. */
#undef LANES
#define LANES 1

#include "reflect/gloss_kernels.h"
#include "reflect/visibility_kernels.h"

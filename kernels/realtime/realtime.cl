/* Realtime GI is one program, built at one lane like the baker, whose ray tracer it uses. */
#undef LANES
#define LANES 1

#include "realtime/link_kernels.h"
#include "realtime/point_kernels.h"
#include "realtime/relight_kernels.h"
#include "realtime/texel_kernels.h"

#pragma once

#include "common/maths.h"

/* A rational curve of our own: linear in the shade, a little steeper round mid grey, and with a
 * shoulder long enough for sunlit ground to keep its detail. The clamp keeps its squares finite. */
INLINE real tone_map_filmic(real linear)
{
    const real x = min_real(linear, 1e4f);
    return x * (x + 0.06f) * reciprocal(x * (x + 0.6f) + 0.06f);
}

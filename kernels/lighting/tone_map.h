#pragma once

#include "common/maths.h"

/* Linear in the shade and a little steeper round mid grey, with a shoulder long enough for sunlit
 * ground to keep its detail. */
INLINE real tone_map_filmic(real linear)
{
    const real x = min_real(linear, 1e4f);
    return x * (x + 0.06f) * reciprocal(x * (x + 0.6f) + 0.06f);
}

/* Measures lightmaps against converged ones, on the texels that both bakers cover and light. */
#pragma once

#include "base/error.h"
#include "scene/image.h"

/* Of one size. The peer's is negative where it covers nothing; ours covers all that it does. */
typedef struct {
    FloatImage ours, peer;
} Converged;

/* The root mean square of the difference in luminance from `own`, one of the converged pair. Each
 * square is divided by the texel's brightness, as a display's curve would weigh it. */
double lightmap_error(const FloatImage *lightmap, const FloatImage *own,
                      const Converged *converged);

/* Fails unless the pair shows the same light, both over all and in the shade. The percentages are
 * the absolute differences of 8 x 8 blocks over the sum of the peer's. */
bool check_converged(const Converged *converged, double *all_percent, double *shade_percent,
                     Error *err);

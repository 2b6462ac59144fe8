#include "bench/lightmap_error.h"

#include "base/vector.h"

enum { BLOCK_SIDE = 8 };

/* In luminance. The open sky gives 0.54, and the floor keeps black texels from counting most. */
static const double SHADE_BELOW = 0.1, WEIGHT_FLOOR = 0.002;

static const double ALLOWED_PERCENT = 2.0, ALLOWED_SHADE_PERCENT = 10.0;

static double brightness(const FloatImage *image, size_t texel)
{
    return luminance(vec3_load(image->rgb + 3 * texel));
}

/* Cycles covers and lights the texel and all its neighbours. Elsewhere, on a chart's rim or in and
 * beside solids, mixlight stitches seams and fixes leaks, and Cycles does not. */
static bool lies_in_the_open(const Converged *converged, size_t texel)
{
    const size_t width = converged->peer.width, x = texel % width, y = texel / width;
    if (x == 0 || y == 0 || x == width - 1 || y == converged->peer.height - 1)
        return false;
    for (size_t i = 0; i < 9; i++)
        if (brightness(&converged->peer, (y + i / 3 - 1) * width + x + i % 3 - 1) <= 0.0)
            return false;
    return true;
}

static double level_at(const Converged *converged, size_t texel)
{
    return (brightness(&converged->ours, texel) + brightness(&converged->peer, texel)) / 2.0;
}

double lightmap_error(const FloatImage *lightmap, const FloatImage *own, const Converged *converged)
{
    double squares = 0.0, levels = 0.0;
    for (size_t i = 0; i < (size_t)own->width * own->height; i++) {
        if (!lies_in_the_open(converged, i))
            continue;
        const double gap = brightness(lightmap, i) - brightness(own, i),
                     level = level_at(converged, i) + WEIGHT_FLOOR;
        squares += gap * gap / level;
        levels += level;
    }
    return sqrt(squares / levels);
}

static double block_difference(const Converged *converged, double brightest)
{
    const size_t width = converged->peer.width, height = converged->peer.height;
    double gaps = 0.0, total = 0.0;
    for (size_t top = 0; top < height; top += BLOCK_SIDE)
        for (size_t left = 0; left < width; left += BLOCK_SIDE) {
            Vec3 gap = {0};
            for (size_t y = top; y < min_size(top + BLOCK_SIDE, height); y++)
                for (size_t x = left; x < min_size(left + BLOCK_SIDE, width); x++) {
                    const size_t i = y * width + x;
                    if (!lies_in_the_open(converged, i) || level_at(converged, i) > brightest)
                        continue;
                    const Vec3 peer = vec3_load(converged->peer.rgb + 3 * i);
                    gap = vec3_add(gap, vec3_sub(vec3_load(converged->ours.rgb + 3 * i), peer));
                    total += peer.x + peer.y + peer.z;
                }
            gaps += fabsf(gap.x) + fabsf(gap.y) + fabsf(gap.z);
        }
    return 100.0 * gaps / total;
}

bool check_converged(const Converged *converged, double *all_percent, double *shade_percent,
                     Error *err)
{
    if (converged->ours.width != converged->peer.width ||
        converged->ours.height != converged->peer.height)
        return error_set(err, "the converged lightmaps differ in size");
    *all_percent = block_difference(converged, INFINITY);
    *shade_percent = block_difference(converged, SHADE_BELOW);
    return (*all_percent <= ALLOWED_PERCENT && *shade_percent <= ALLOWED_SHADE_PERCENT) ||
           error_set(
               err,
               "the converged bakes disagree by %.1f%%, and %.1f%% in the shade; at most %g%% "
               "and %g%% are allowed",
               *all_percent, *shade_percent, ALLOWED_PERCENT, ALLOWED_SHADE_PERCENT);
}

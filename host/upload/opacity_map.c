#include "upload/opacity_map.h"

#include "upload/mipmaps.h"

size_t opacity_map_word_count(const Image *image)
{
    return (size_t)OPACITY_WORDS(image->width) * OPACITY_WORDS(image->height);
}

void opacity_map_build(const Image *image, const GpuMap *map, float threshold, uint32_t *words)
{
    /* A texel within rounding, a hundredth of a step, of the threshold is left to the kernel. */
    uint8_t opacities[256];
    for (int alpha = 0; alpha < 256; alpha++)
        opacities[alpha] = (alpha - 0.01f >= threshold * 255.0f ? OPACITY_OPAQUE : 0) |
                           (alpha + 0.01f < threshold * 255.0f ? OPACITY_TRANSPARENT : 0);
    const size_t width = image->width, height = image->height;
    for (size_t y = 0; y <= height; y++) {
        const uint8_t *upper = image->rgba + 3 + 4 * width * mipmaps_wrap(y, height, map->wrap_v);
        const uint8_t *lower =
            image->rgba + 3 + 4 * width * mipmaps_wrap(y + 1, height, map->wrap_v);
        uint32_t left = 0;
        for (size_t x = 0; x <= width + 1; x++) {
            const size_t at = 4 * mipmaps_wrap(x, width, map->wrap_u);
            const uint32_t right = opacities[upper[at]] & opacities[lower[at]];
            if (x > 0)
                words[OPACITY_WORD(x - 1, y, width)] |= (left & right) << OPACITY_SHIFT(x - 1, y);
            left = right;
        }
    }
}

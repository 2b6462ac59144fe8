#include "upload/cutouts.h"

#include "upload/mipmaps.h"

size_t cutout_word_count(const Image *image)
{
    return (size_t)VERDICT_WORDS(image->width) * VERDICT_WORDS(image->height);
}

void cutout_build(const Image *image, const GpuMap *map, float threshold, uint32_t *words)
{
    /* A texel within rounding of the threshold is left to the kernel. */
    uint8_t verdicts[256];
    for (int alpha = 0; alpha < 256; alpha++)
        verdicts[alpha] = (alpha - 0.01f >= threshold * 255.0f ? VERDICT_KEPT : 0) |
                          (alpha + 0.01f < threshold * 255.0f ? VERDICT_CUT : 0);
    const size_t width = image->width, height = image->height;
    for (size_t y = 0; y <= height; y++) {
        const uint8_t *upper = image->rgba + 3 + 4 * width * mipmaps_wrap(y, height, map->wrap_v);
        const uint8_t *lower =
            image->rgba + 3 + 4 * width * mipmaps_wrap(y + 1, height, map->wrap_v);
        uint32_t left = 0;
        for (size_t x = 0; x <= width + 1; x++) {
            const size_t at = 4 * mipmaps_wrap(x, width, map->wrap_u);
            const uint32_t right = verdicts[upper[at]] & verdicts[lower[at]];
            if (x > 0)
                words[VERDICT_WORD(x - 1, y, width)] |= (left & right) << VERDICT_SHIFT(x - 1, y);
            left = right;
        }
    }
}

#include "upload/mipmaps.h"

#include "base/color.h"
#include "base/memory.h"
#include "base/vector.h"

#include <string.h>

enum { LINEAR_STEPS = 4096 * 4 };

/* In plain rows. */
typedef struct {
    size_t width, height;
    uint32_t *texels;
} Level;

/* Tables from sRGB bytes to linear values, and from a sum of four of those back to a byte. */
typedef struct {
    uint16_t decode[256];
    uint8_t encode[LINEAR_STEPS];
} Transfer;

static size_t level_side(size_t side, unsigned level) { return max_size(side >> level, 1); }

size_t mipmaps_lay_out(const Image *image, size_t start, GpuMap *map)
{
    map->width = image->width;
    map->height = image->height;
    map->level_count = 0;
    size_t length = 0;
    for (unsigned level = 0; level < MAX_MIP_LEVELS && (image->width | image->height) >> level;
         level++) {
        map->level_start[map->level_count++] = (unsigned)(start + length);
        length += (level_side(image->width, level) / STRIP_WIDTH + 1) *
                  STRIP_TEXELS(level_side(image->height, level));
    }
    return length;
}

static void store_strips(Level level, const GpuMap *map, uint32_t *strips)
{
    for (size_t y = 0; y < level.height + 2; y++) {
        const uint32_t *row =
            level.texels + mipmaps_wrap(y, level.height, map->wrap_v) * level.width;
        for (size_t x = 0; x <= level.width; x += STRIP_WIDTH) {
            uint32_t *out = strips + TEXEL_INDEX(x, y, level.height);
            if (x > 0 && x + STRIP_STRIDE - 1 <= level.width)
                memcpy(out, row + x - 1, STRIP_STRIDE * sizeof *out);
            else
                for (size_t i = 0; i < STRIP_STRIDE; i++)
                    out[i] = row[mipmaps_wrap(x + i, level.width, map->wrap_u)];
        }
    }
}

static void srgb_transfer(Transfer *transfer)
{
    const float one = LINEAR_STEPS / 4.0f - 1.0f;
    size_t sum = 0;
    for (int byte = 0; byte < 256; byte++) {
        transfer->decode[byte] = (uint16_t)lrintf(srgb_to_linear(byte / 255.0f) * one);
        const float next_byte_from = srgb_to_linear((byte + 0.5f) / 255.0f) * one * 4.0f;
        for (; sum < LINEAR_STEPS && (float)sum < next_byte_from; sum++)
            transfer->encode[sum] = (uint8_t)byte;
    }
}

static uint32_t average(const uint32_t texels[4], const Transfer *srgb)
{
    uint32_t even = 0x00020002, odd = 0x00020002;
    for (int i = 0; i < 4; i++) {
        even += texels[i] & 0x00ff00ff;
        odd += texels[i] >> 8 & 0x00ff00ff;
    }
    uint32_t result = (even >> 2 & 0x00ff00ff) | (odd << 6 & 0xff00ff00);
    if (!srgb)
        return result;
    result &= 0xff000000;
    for (int shift = 0; shift < 24; shift += 8) {
        unsigned sum = 0;
        for (int i = 0; i < 4; i++)
            sum += srgb->decode[texels[i] >> shift & 255];
        result |= (uint32_t)srgb->encode[sum] << shift;
    }
    return result;
}

/* Each texel averages the four nearest its centre, so odd sizes do not drift. It may shrink in
 * place. */
static void shrink(Level from, Level to, const Transfer *srgb)
{
    const size_t right = from.width > 1, down = from.height > 1 ? from.width : 0;
    for (size_t y = 0; y < to.height; y++) {
        const size_t from_y = 2 * y + (from.height > 2 * to.height && 2 * y > to.height);
        const uint32_t *row = from.texels + from_y * from.width;
        for (size_t x = 0; x < to.width; x++) {
            const uint32_t *at = row + 2 * x + (from.width > 2 * to.width && 2 * x > to.width);
            to.texels[y * to.width + x] =
                average((uint32_t[]){at[0], at[right], at[down], at[down + right]}, srgb);
        }
    }
}

bool mipmaps_build(const Image *image, const GpuMap *map, bool is_srgb, uint32_t *chain, Error *err)
{
    Transfer srgb;
    if (is_srgb)
        srgb_transfer(&srgb);
    uint32_t *smaller;
    if (!ALLOCATE(smaller, level_side(map->width, 1) * level_side(map->height, 1), err))
        return false;
    Level level = {map->width, map->height, (uint32_t *)image->rgba};
    store_strips(level, map, chain);
    for (unsigned number = 1; number < map->level_count; number++) {
        const Level next = {level_side(map->width, number), level_side(map->height, number),
                            smaller};
        shrink(level, next, is_srgb ? &srgb : NULL);
        level = next;
        store_strips(level, map, chain + (map->level_start[number] - map->level_start[0]));
    }
    free(smaller);
    return true;
}

static uint32_t mean_of_texels(const uint8_t *a, const uint8_t *b)
{
    uint32_t p, q;
    memcpy(&p, a, sizeof p);
    memcpy(&q, b, sizeof q);
    return (p & q) + ((p ^ q) >> 1 & 0x7f7f7f7fu);
}

void mipmaps_reduce(Image *image, uint32_t most_side)
{
    while (max_size(image->width, image->height) > most_side &&
           min_size(image->width, image->height) > 1) {
        const size_t stride = 4 * (size_t)image->width;
        image->width /= 2;
        image->height /= 2;
        for (size_t y = 0; y < image->height; y++)
            for (size_t x = 0; x < image->width; x++) {
                const uint8_t *upper = image->rgba + 2 * y * stride + 8 * x,
                              *lower = upper + stride;
                const uint32_t p = mean_of_texels(upper, upper + 4),
                               q = mean_of_texels(lower, lower + 4);
                /* This one rounds up, as those rounded down. */
                const uint32_t mean = (p | q) - ((p ^ q) >> 1 & 0x7f7f7f7fu);
                memcpy(image->rgba + 4 * (y * image->width + x), &mean, sizeof mean);
            }
    }
}

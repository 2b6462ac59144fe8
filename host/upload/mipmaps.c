#include "upload/mipmaps.h"

#include "base/color.h"
#include "base/vector.h"

#include <string.h>

enum { LINEAR_STEPS = 4096 * 4 };

typedef struct {
    size_t width, height, stride;
    uint32_t *texels; /* the first one inside the border */
} Level;

/* Bytes to numbers that can be summed, and a sum of four back to a byte. */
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
        length += ROW_STRIDE(level_side(image->width, level) + 2) *
                  (level_side(image->height, level) + 2);
    }
    return length;
}

static Level level_of(const GpuMap *map, unsigned level, uint32_t *chain)
{
    const size_t width = level_side(map->width, level), stride = ROW_STRIDE(width + 2);
    return (Level){width, level_side(map->height, level), stride,
                   chain + (map->level_start[level] - map->level_start[0]) + stride + 1};
}

static void fill_border(Level level, const GpuMap *map)
{
    const size_t last_x = level.width - 1, last_y = level.height - 1;
    const bool repeat_u = map->wrap_u == WRAP_REPEAT, repeat_v = map->wrap_v == WRAP_REPEAT;
    for (size_t y = 0; y < level.height; y++) {
        uint32_t *row = level.texels + y * level.stride;
        row[-1] = row[repeat_u ? last_x : 0];
        row[level.width] = row[repeat_u ? 0 : last_x];
    }
    uint32_t *top = level.texels - 1, *bottom = top + last_y * level.stride;
    memcpy(top - level.stride, repeat_v ? bottom : top, level.stride * sizeof *top);
    memcpy(bottom + level.stride, repeat_v ? top : bottom, level.stride * sizeof *top);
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

/* Each texel averages the four nearest its centre, so odd sizes do not drift. */
static void shrink(Level from, Level to, const Transfer *srgb)
{
    const size_t right = from.width > 1, down = from.height > 1 ? from.stride : 0;
    for (size_t y = 0; y < to.height; y++) {
        const size_t from_y = 2 * y + (from.height > 2 * to.height && 2 * y > to.height);
        const uint32_t *row = from.texels + from_y * from.stride;
        for (size_t x = 0; x < to.width; x++) {
            const uint32_t *at = row + 2 * x + (from.width > 2 * to.width && 2 * x > to.width);
            to.texels[y * to.stride + x] =
                average((uint32_t[]){at[0], at[right], at[down], at[down + right]}, srgb);
        }
    }
}

void mipmaps_build(const Image *image, const GpuMap *map, bool is_srgb, uint32_t *chain)
{
    Transfer srgb;
    if (is_srgb)
        srgb_transfer(&srgb);
    const Level top = level_of(map, 0, chain);
    for (size_t y = 0; y < top.height; y++)
        memcpy(top.texels + y * top.stride, image->rgba + y * top.width * 4, top.width * 4);
    fill_border(top, map);
    for (unsigned level = 1; level < map->level_count; level++) {
        shrink(level_of(map, level - 1, chain), level_of(map, level, chain),
               is_srgb ? &srgb : NULL);
        fill_border(level_of(map, level, chain), map);
    }
}

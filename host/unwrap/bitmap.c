#include "unwrap/bitmap.h"

#include "base/memory.h"
#include "unwrap/plane.h"

/* A bilinear lookup reads the texels whose centres are within 1 of it. */
#define REACH (1 + BITMAP_MARGIN)

enum { INTERLACE = 8 };

bool bitmap_create(uint32_t width, uint32_t height, Bitmap *out, Error *err)
{
    *out = (Bitmap){width, height, divide_up(width, 64) + 1, NULL};
    return ALLOCATE(out->bits, out->stride * height, err);
}

void bitmap_free(Bitmap *bitmap)
{
    free(bitmap->bits);
    *bitmap = (Bitmap){0};
}

/* The first texel that a coordinate reaches, and the one after its last. */
static size_t first_reached(float x) { return x < REACH ? 0 : (size_t)(x - REACH) + 1; }
static size_t end_reached(float x, size_t size)
{
    return min_size((size_t)max_float(x + REACH, 0) + 1, size);
}

static void fill(uint64_t *row, size_t x, size_t end)
{
    while (x < end) {
        const size_t count = min_size(64 - x % 64, end - x);
        row[x / 64] |= UINT64_MAX >> (64 - count) << x % 64;
        x += count;
    }
}

/* The bounds of the part of the triangle between two heights. */
static UvBox clip_to_band(const Vec2 corners[3], float low, float high)
{
    UvBox box = box_empty();
    for (int k = 0; k < 3; k++) {
        const Vec2 a = corners[k], b = corners[(k + 1) % 3];
        if (a.y >= low && a.y <= high)
            box = box_add(box, a);
        for (int side = 0; side < 2; side++) {
            const float y = side ? high : low;
            if ((a.y < y) != (b.y < y))
                box = box_add(box, (Vec2){lerp_float(a.x, b.x, (y - a.y) / (b.y - a.y)), y});
        }
    }
    return box;
}

void bitmap_rasterise(Bitmap *bitmap, const Vec2 corners[3])
{
    const UvBox box = box_add_triangle(box_empty(), corners);
    const size_t end = end_reached(box.max.y, bitmap->height);
    for (size_t y = first_reached(box.min.y); y < end; y++) {
        const UvBox part = clip_to_band(corners, y - REACH, y + REACH);
        if (part.min.x <= part.max.x)
            fill(bitmap_row(bitmap, y), first_reached(part.min.x),
                 end_reached(part.max.x, bitmap->width));
    }
}

void bitmap_blit(Bitmap *onto, const Bitmap *bitmap, uint32_t x, uint32_t y)
{
    for (size_t row = 0; row < bitmap->height; row++) {
        const uint64_t *from = bitmap_row(bitmap, row);
        uint64_t *to = bitmap_row(onto, y + row) + x / 64;
        for (size_t word = 0; word + 1 < bitmap->stride; word++) {
            to[word] |= from[word] << x % 64;
            to[word + 1] |= from[word] >> 1 >> (63 - x % 64);
        }
    }
}

/* Sets the texels beside, above and below each set one of `from`, and diagonally. */
static void dilate_once(const Bitmap *from, Bitmap *to)
{
    const size_t words = from->stride - 1;
    for (size_t y = 0; y < from->height; y++) {
        const uint64_t *row = bitmap_row(from, y);
        for (size_t word = 0; word < words; word++) {
            uint64_t bits = row[word] | row[word] << 1 | row[word] >> 1 | row[word + 1] << 63 |
                            (word ? row[word - 1] >> 63 : 0);
            if (word + 1 == words)
                bits &= UINT64_MAX >> (64 * words - from->width);
            for (size_t near = y ? y - 1 : 0; near < min_size(y + 2, from->height); near++)
                bitmap_row(to, near)[word] |= bits;
        }
    }
}

bool bitmap_dilate(Bitmap *bitmap, uint32_t radius, Error *err)
{
    Bitmap grown;
    if (!bitmap_create(bitmap->width, bitmap->height, &grown, err))
        return false;
    for (uint32_t step = 0; step < radius; step++) {
        dilate_once(bitmap, &grown);
        bitmap_blit(bitmap, &grown, 0, 0);
    }
    bitmap_free(&grown);
    return true;
}

size_t bitmap_count(const Bitmap *bitmap)
{
    size_t count = 0;
    for (size_t i = 0; i < bitmap->stride * bitmap->height; i++)
        count += bitmap->bits[i] ? __builtin_popcountll(bitmap->bits[i]) : 0;
    return count;
}

bool bitmap_collides(const Bitmap *onto, const Bitmap *bitmap, uint32_t x, uint32_t y,
                     uint32_t hit[2])
{
    /* Rows are interlaced, to find a collision early. The scan starts at the top left, as a texel
     * there goes on colliding longest while the packer's search moves right and down. */
    for (uint32_t pass = 0; pass < INTERLACE && pass < bitmap->height; pass++) {
        for (uint32_t row = pass; row < bitmap->height; row += INTERLACE) {
            for (size_t word = 0; word + 1 < bitmap->stride; word++) {
                const uint64_t both =
                    bitmap_row(bitmap, row)[word] & bitmap_window(onto, x + 64 * word, y + row);
                if (both) {
                    hit[0] = 64 * word + __builtin_ctzll(both);
                    hit[1] = row;
                    return true;
                }
            }
        }
    }
    return false;
}

bool bitmap_rotate(const Bitmap *bitmap, Bitmap *out, Error *err)
{
    if (!bitmap_create(bitmap->height, bitmap->width, out, err))
        return false;
    for (size_t y = 0; y < bitmap->height; y++) {
        const size_t column = bitmap->height - 1 - y;
        const uint64_t bit = UINT64_C(1) << column % 64;
        for (size_t word = 0; word + 1 < bitmap->stride; word++)
            for (uint64_t bits = bitmap_row(bitmap, y)[word]; bits; bits &= bits - 1)
                bitmap_row(out, 64 * word + __builtin_ctzll(bits))[column / 64] |= bit;
    }
    return true;
}

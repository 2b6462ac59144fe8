#include "unwrap/stencil.h"

#include "base/memory.h"
#include "unwrap/plane.h"

#define REACH (1 + STENCIL_MARGIN)

enum { INTERLACE = 8 };

bool stencil_create(uint32_t width, uint32_t height, Stencil *out, Error *err)
{
    *out = (Stencil){width, height, divide_up(width, 64) + 1, NULL};
    return ALLOCATE(out->bits, out->stride * height, err);
}

void stencil_free(Stencil *stencil)
{
    free(stencil->bits);
    *stencil = (Stencil){0};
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

void stencil_draw(Stencil *stencil, const Vec2 corners[3])
{
    const UvBox box = box_add_triangle(box_empty(), corners);
    const size_t end = end_reached(box.max.y, stencil->height);
    for (size_t y = first_reached(box.min.y); y < end; y++) {
        const UvBox part = clip_to_band(corners, y - REACH, y + REACH);
        if (part.min.x <= part.max.x)
            fill(stencil_row(stencil, y), first_reached(part.min.x),
                 end_reached(part.max.x, stencil->width));
    }
}

void stencil_stamp(Stencil *onto, const Stencil *stencil, uint32_t x, uint32_t y)
{
    for (size_t row = 0; row < stencil->height; row++) {
        const uint64_t *from = stencil_row(stencil, row);
        uint64_t *to = stencil_row(onto, y + row) + x / 64;
        for (size_t word = 0; word + 1 < stencil->stride; word++) {
            to[word] |= from[word] << x % 64;
            to[word + 1] |= from[word] >> 1 >> (63 - x % 64);
        }
    }
}

size_t stencil_count(const Stencil *stencil)
{
    size_t count = 0;
    for (size_t i = 0; i < stencil->stride * stencil->height; i++)
        count += stencil->bits[i] ? __builtin_popcountll(stencil->bits[i]) : 0;
    return count;
}

bool stencil_hits(const Stencil *onto, const Stencil *stencil, uint32_t x, uint32_t y,
                  uint32_t hit[2])
{
    /* Interlaced, to come upon a hit soon. From the top left, as such a texel goes on hitting
     * longest while a search moves right and down. */
    for (uint32_t pass = 0; pass < INTERLACE && pass < stencil->height; pass++) {
        for (uint32_t row = pass; row < stencil->height; row += INTERLACE) {
            for (size_t word = 0; word + 1 < stencil->stride; word++) {
                const uint64_t both =
                    stencil_row(stencil, row)[word] & stencil_window(onto, x + 64 * word, y + row);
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

bool stencil_turn(const Stencil *stencil, Stencil *out, Error *err)
{
    if (!stencil_create(stencil->height, stencil->width, out, err))
        return false;
    for (size_t y = 0; y < stencil->height; y++) {
        const size_t column = stencil->height - 1 - y;
        const uint64_t bit = UINT64_C(1) << column % 64;
        for (size_t word = 0; word + 1 < stencil->stride; word++)
            for (uint64_t bits = stencil_row(stencil, y)[word]; bits; bits &= bits - 1)
                stencil_row(out, 64 * word + __builtin_ctzll(bits))[column / 64] |= bit;
    }
    return true;
}

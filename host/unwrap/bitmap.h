/* A bit for each texel that bilinear lookups into some triangles can read: their conservative
 * rasterisation, padding included. Texel centres lie at whole coordinates, so a triangle between 0
 * and n reads the n + 1 texels from 0 to n. */
#pragma once

#include "base/error.h"
#include "base/vector.h"

#include <stdint.h>

/* The rounding error, in texels, that a lookup may have and still read only its own chart. */
#define BITMAP_MARGIN (1.0f / 64)

typedef struct {
    uint32_t width, height;
    size_t stride; /* words in a row, with a spare one at its end */
    uint64_t *bits;
} Bitmap;

static inline uint64_t *bitmap_row(const Bitmap *bitmap, size_t y)
{
    return bitmap->bits + y * bitmap->stride;
}

/* The 64 texels from x on. */
static inline uint64_t bitmap_window(const Bitmap *bitmap, size_t x, size_t y)
{
    const uint64_t *word = bitmap_row(bitmap, y) + x / 64;
    return word[0] >> x % 64 | word[1] << 1 << (63 - x % 64);
}

bool bitmap_create(uint32_t width, uint32_t height, Bitmap *out, Error *err);
void bitmap_free(Bitmap *bitmap);

void bitmap_rasterise(Bitmap *bitmap, const Vec2 corners[3]);
void bitmap_blit(Bitmap *onto, const Bitmap *bitmap, uint32_t x, uint32_t y);
/* Sets every texel within `radius` of a set one, along both axes. */
bool bitmap_dilate(Bitmap *bitmap, uint32_t radius, Error *err);
size_t bitmap_count(const Bitmap *bitmap);

/* Whether `bitmap`, placed at (x, y) within `onto`, meets a set texel. If so, `hit` is one of the
 * bitmap's own that does. */
bool bitmap_collides(const Bitmap *onto, const Bitmap *bitmap, uint32_t x, uint32_t y,
                     uint32_t hit[2]);

/* A quarter turn, which takes (x, y) to (height - 1 - y, x). */
bool bitmap_rotate(const Bitmap *bitmap, Bitmap *out, Error *err);

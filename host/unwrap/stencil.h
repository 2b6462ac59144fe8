/* The texels that bilinear lookups into some triangles can read. Here texel centres lie at whole
 * coordinates, so a triangle between 0 and n reads the n + 1 texels from 0 to n. */
#pragma once

#include "base/error.h"
#include "base/vector.h"

#include <stdint.h>

/* Texels of rounding error that a lookup may have. */
#define STENCIL_MARGIN (1.0f / 64)

typedef struct {
    uint32_t width, height;
    size_t stride; /* words in a row, with a spare one at its end */
    uint64_t *bits;
} Stencil;

static inline uint64_t *stencil_row(const Stencil *stencil, size_t y)
{
    return stencil->bits + y * stencil->stride;
}

/* The 64 texels from x on. */
static inline uint64_t stencil_window(const Stencil *stencil, size_t x, size_t y)
{
    const uint64_t *word = stencil_row(stencil, y) + x / 64;
    return word[0] >> x % 64 | word[1] << 1 << (63 - x % 64);
}

bool stencil_create(uint32_t width, uint32_t height, Stencil *out, Error *err);
void stencil_free(Stencil *stencil);

void stencil_draw(Stencil *stencil, const Vec2 corners[3]);
void stencil_stamp(Stencil *onto, const Stencil *stencil, uint32_t x, uint32_t y);
size_t stencil_count(const Stencil *stencil);

/* Whether `stencil`, placed at (x, y) within `onto`, meets a set texel. If so, `hit` is one of the
 * stencil's own that does. */
bool stencil_hits(const Stencil *onto, const Stencil *stencil, uint32_t x, uint32_t y,
                  uint32_t hit[2]);

/* A quarter turn, which takes (x, y) to (height - 1 - y, x). */
bool stencil_turn(const Stencil *stencil, Stencil *out, Error *err);

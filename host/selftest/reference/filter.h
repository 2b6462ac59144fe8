/* Bilinear filtering by its definition. */
#pragma once

#include "base/vector.h"
#include "scene/image.h"

/* The four texels round a point, as places in rows from the top, and their weights. */
typedef struct {
    size_t texels[4];
    double weights[4];
} Taps;

Taps taps_at(uint32_t width, uint32_t height, Wrap wrap_u, Wrap wrap_v, Vec2 uv);

/* One channel of RGBA texels: of bytes, from 0 to 1, or of halves. */
double taps_of_bytes(const Taps *taps, const uint8_t *rgba, int channel);
double taps_of_halves(const Taps *taps, const uint16_t *rgba, int channel);

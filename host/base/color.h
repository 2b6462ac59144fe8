/* The number formats that colours are stored in. */
#pragma once

#include <stdint.h>

/* IEEE binary16, rounded to nearest even. Too large a value saturates and NaN becomes 0. */
#define LARGEST_HALF 65504.0f
/* Where all light is dimmer than this, halves would lose its shadows. */
#define DIM_LIGHT 0x1p-9f

uint16_t half_from_float(float value);
float half_to_float(uint16_t half);

static inline uint32_t half_pair(float low, float high)
{
    return half_from_float(low) | (uint32_t)half_from_float(high) << 16;
}

enum { HALF_PAIR_OF_ONES = 0x3c003c00 };

float srgb_to_linear(float encoded);
float srgb_from_linear(float linear);

/* Clamps to [0, 1] and rounds. */
uint8_t unorm8_from_float(float value);

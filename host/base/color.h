/* The number formats that colours are stored in. */
#pragma once

#include <stdint.h>

/* IEEE binary16, rounded to nearest even. Too large a value saturates and NaN becomes 0. */
uint16_t half_from_float(float value);
float half_to_float(uint16_t half);

float srgb_to_linear(float encoded);
float srgb_from_linear(float linear);

/* Clamps to [0, 1] and rounds. */
uint8_t unorm8_from_float(float value);

#include "base/color.h"

#include "base/vector.h"

#include <string.h>

uint16_t half_from_float(float value)
{
    if (isnan(value))
        return 0;
    const uint16_t sign = signbit(value) ? 0x8000 : 0;
    const float size = min_float(fabsf(value), 65504.0f);
    if (size < 0x1p-14f)
        return sign | (uint16_t)lrintf(size * 0x1p24f);
    uint32_t bits;
    memcpy(&bits, &size, sizeof bits);
    /* Rounds the 13 dropped bits to nearest even, then changes the exponent's bias from 127 to
     * 15. */
    bits += 0xfff + ((bits >> 13) & 1);
    return sign | (uint16_t)((bits >> 13) - ((127 - 15) << 10));
}

float half_to_float(uint16_t half)
{
    const uint32_t magnitude = half & 0x7fffu;
    float size = (float)magnitude * 0x1p-24f;
    if (magnitude >= 0x400) {
        const uint32_t rebias = magnitude >= 0x7c00 ? 255 - 31 : 127 - 15;
        const uint32_t bits = (magnitude << 13) + (rebias << 23);
        memcpy(&size, &bits, sizeof size);
    }
    return half & 0x8000 ? -size : size;
}

float srgb_to_linear(float encoded)
{
    return encoded <= 0.04045f ? encoded / 12.92f : powf((encoded + 0.055f) / 1.055f, 2.4f);
}

float srgb_from_linear(float linear)
{
    return linear <= 0.0031308f ? linear * 12.92f : 1.055f * powf(linear, 1.0f / 2.4f) - 0.055f;
}

uint8_t unorm8_from_float(float value)
{
    return (uint8_t)lrintf(clamp_float(value, 0.0f, 1.0f) * 255.0f);
}

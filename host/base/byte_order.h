/* Numbers as files store them, at any alignment. */
#pragma once

#include <stdint.h>

static inline uint16_t little_endian_16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static inline uint32_t little_endian_32(const uint8_t *bytes)
{
    return little_endian_16(bytes) | (uint32_t)little_endian_16(bytes + 2) << 16;
}

static inline uint32_t big_endian_32(const uint8_t *bytes)
{
    return __builtin_bswap32(little_endian_32(bytes));
}

/* Test inputs that are the same on every run, from a seed that the caller keeps. */
#pragma once

#include "base/vector.h"

#include <stdint.h>

/* Uniform in [low, high), from a linear congruential generator with Knuth's MMIX constants. */
static inline float random_between(uint64_t *seed, float low, float high)
{
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return lerp_float(low, high, (float)(*seed >> 40) * 0x1p-24f);
}

/* Uniform over the unit sphere. */
static inline Vec3 random_unit_vector(uint64_t *seed)
{
    const float z = random_between(seed, -1, 1), angle = random_between(seed, 0, 2 * PI);
    const float radius = sqrtf(1 - z * z);
    return (Vec3){radius * cosf(angle), radius * sinf(angle), z};
}

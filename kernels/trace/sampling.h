/* Sample points. Each is a pure function of its place and number, so no result depends on the order
 * in which work-items run. */
#pragma once

#include "trace/vectors.h"

INLINE uint mix_bits(uint x)
{
    x = (x ^ (x >> 16)) * 0x9e3779b1u;
    x = (x ^ (x >> 15)) * 0xb504f333u;
    return x ^ (x >> 16);
}

INLINE uint mix_pair(uint a, uint b) { return mix_bits(mix_bits(a + 0x6a09e667u) + b); }

INLINE float random_next(uint *state)
{
    *state += 0x9e3779b9u;
    return (float)(int)(mix_bits(*state) >> 8) * 0x1p-24f;
}

INLINE float2 random_pair(uint *state)
{
    const float first = random_next(state);
    return (float2)(first, random_next(state));
}

INLINE uint8 reverse_bits(uint8 x)
{
    x = rotate(x, (uint8)16); /* two shifts would become an operation that Oclgrind lacks */
    x = (x >> 8 & 0x00ff00ffu) | (x & 0x00ff00ffu) << 8;
    x = (x >> 4 & 0x0f0f0f0fu) | (x & 0x0f0f0f0fu) << 4;
    x = (x >> 2 & 0x33333333u) | (x & 0x33333333u) << 2;
    return (x >> 1 & 0x55555555u) | (x & 0x55555555u) << 1;
}

/* Flips each bit by a hash of the lower ones: Owen's scrambling, on reversed digits. */
INLINE uint8 scramble_upwards(uint8 x, uint8 seed)
{
    x ^= x * 0x3c6ef372u;
    x += seed;
    x *= seed >> 15 | 1u;
    x ^= x * 0xa54ff53au;
    return x ^ x * 0x510e527eu;
}

/* Four points from `first` on of a scrambled Sobol' sequence, of which every aligned block of 2^k
 * is stratified (Burley, "Practical Hash-based Owen Scrambling"). */
INLINE Points sobol_points(uint first, uint seed)
{
    const uint4 index = first + (uint4)(0, 1, 2, 3);
    uint4 pascal = index;
    pascal ^= pascal >> 1 & 0x55555555u;
    pascal ^= pascal >> 2 & 0x33333333u;
    pascal ^= pascal >> 4 & 0x0f0f0f0fu;
    pascal ^= pascal >> 8 & 0x00ff00ffu;
    pascal ^= pascal >> 16;
    const uint8 seeds =
        (uint8)((uint4)mix_bits(seed ^ 0x9b05688cu), (uint4)mix_bits(seed ^ 0x1f83d9abu));
    const uint8 digits = reverse_bits(scramble_upwards((uint8)(index, pascal), seeds));
    const float8 points = convert_float8(as_int8(digits >> 8)) * 0x1p-24f;
    return (Points){points.lo, points.hi};
}

INLINE float2 sobol_point(uint index, uint seed) { return nth_point(sobol_points(index, seed), 0); }

/* Reorders indices within aligned blocks of every length, which decorrelates two sequences. */
INLINE uint shuffled(uint index, uint seed)
{
    return reverse_bits(scramble_upwards(reverse_bits((uint8)index), (uint8)mix_bits(seed))).s0;
}

typedef struct {
    uint start, seed;
} Sequence;

INLINE uint spread_five_bits(uint x)
{
    x = (x & 15u) | (x & 16u) << 4;
    x = (x | x << 2) & 0x133u;
    return (x | x << 1) & 0x155u;
}

/* Neighbours take successive blocks of one sequence in Z order, so their errors tend to cancel
 * under a filter (Ahmed and Wonka, "Screen-Space Blue-Noise Diffusion ..."). */
INLINE Sequence sequence_of_texel(int2 at, uint index_bits, uint purpose)
{
    const uint order = spread_five_bits(at.x) | spread_five_bits(at.y) << 1;
    const uint seed = mix_pair(at.x >> 5 | at.y >> 5 << 12, purpose);
    return (Sequence){shuffled(order, seed) << index_bits, seed};
}

/* Each use has its own scrambling. Two uses are correlated, so they must not be two
 * dimensions of one sample. */
INLINE Points sequence_points(Sequence sequence, uint first_sample, uint use)
{
    return sobol_points(sequence.start + first_sample, sequence.seed + use);
}

INLINE float2 in_disc(float2 u) { return on_circle(u.y) * sqrt(u.x); }

/* About +Z, with pdf z / pi. */
INLINE float3 cosine_direction(float2 u) { return (float3)(in_disc(u), sqrt(1.0f - u.x)); }

INLINE float3 sphere_direction(float2 u)
{
    const float z = 1.0f - 2.0f * u.x;
    return (float3)(on_circle(u.y) * sqrt(1.0f - z * z), z);
}

/* The power heuristic: the weight of a sample that another technique could also have made. */
INLINE float mis_weight(float pdf, float other_pdf)
{
    return other_pdf > 0.0f ? 1.0f / (1.0f + square(other_pdf / pdf)) : 1.0f;
}

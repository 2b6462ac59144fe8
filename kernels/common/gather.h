/* Gathers: each lane reads its own address.
 *
 * On x86 these are plain loads and shuffles. The gather instructions take twice as long on AMD, and
 * on Intel since its Downfall microcode. */
#pragma once

#include "common/lanes.h"

/* Optimisation barriers. The first keeps shuffles as written. The second makes the compiler load a
 * lane's index from memory, which costs less than extracting it from a register. */
#if defined(ON_AVX2) || defined(ON_AVX512)
#define PIN_IN_REGISTER(value) __asm__("" : "+v"(value))
#define PIN_IN_MEMORY(value) __asm__("" : "+m"(value))
#else
#define PIN_IN_REGISTER(value) (void)(value)
#define PIN_IN_MEMORY(value) (void)(value)
#endif

INLINE ureal gather_uint(__global const uint *table, ureal index)
{
#ifdef ON_AVX512
    UintLanes lanes = {index};
#pragma unroll
    for (int i = 0; i < LANES; i++) {
        PIN_IN_MEMORY(lanes);
        lanes.lane[i] = table[lanes.lane[i]];
    }
    PIN_IN_MEMORY(lanes);
    return lanes.all;
#else
#define FETCH(lane) table[LANE(index, lane)]
    return (ureal)(EACH_LANE(FETCH));
#undef FETCH
#endif
}

INLINE real gather_real(__global const float *table, ureal index)
{
    return as_real(gather_uint((__global const uint *)table, index));
}

/* Two lanes from `p`, then two from `q`, within each group of four: one shufps instruction. */
#ifdef ON_AVX512
enum { PICK_xy = 0x44, PICK_zw = 0xee, PICK_even = 0x88, PICK_odd = 0xdd };
#define SHUFFLE_FOURS(p, q, pair) __builtin_ia32_shufps512(p, q, PICK_##pair)
#elif LANES == 4
#define SHUFFLE_FOURS(p, q, pair) (real)(p.pair, q.pair)
#elif LANES == 8
#define SHUFFLE_FOURS(p, q, pair) (real)(p.lo.pair, q.lo.pair, p.hi.pair, q.hi.pair)
#elif LANES == 16
#define SHUFFLE_FOURS(p, q, pair)                                                                  \
    (real)(p.lo.lo.pair, q.lo.lo.pair, p.lo.hi.pair, q.lo.hi.pair, p.hi.lo.pair, q.hi.lo.pair,     \
           p.hi.hi.pair, q.hi.hi.pair)
#endif

#if LANES >= 4
/* Two words each for the lanes `first` and `first` + 1 of every group of four. */
INLINE real pairs_for(__global const uint *table, const uint *index, int first)
{
    typedef ulong __attribute__((aligned(4))) Pair;
#define PAIR(lane) (*(__global const Pair *)(table + index[first + (lane)]))
#if LANES == 4
    return as_real((ulong2)(PAIR(0), PAIR(1)));
#else
    /* Broadcasts and blends, which do not compete for the CPU's one shuffle port. */
#if LANES == 8
    typedef long4 Pairs;
    const Pairs places = (Pairs)(0, 1, 2, 3);
#else
    typedef long8 Pairs;
    const Pairs places = (Pairs)(0, 1, 2, 3, 4, 5, 6, 7);
#endif
    Pairs pairs = (long)PAIR(0);
#pragma unroll
    for (int i = 1; i < LANES / 2; i++) {
        PIN_IN_REGISTER(pairs);
        pairs = places == i ? (Pairs)PAIR(i / 2 * 4 + i % 2) : pairs;
    }
    PIN_IN_REGISTER(pairs);
    return as_real(pairs);
#endif
#undef PAIR
}

/* Four words each for the lane `first` of every group of four. */
INLINE real quads_for(__global const float *table, const uint *index, int first)
{
    typedef float4 __attribute__((aligned(4))) Quad;
#define QUAD(group) (*(__global const Quad *)(table + index[first + 4 * (group)]))
#if LANES == 4
    real quads = QUAD(0);
#elif LANES == 8
    real quads = (real)(QUAD(0), QUAD(1));
#elif defined(ON_AVX512)
    real quads = QUAD(0).xyzwxyzwxyzwxyzw;
    PIN_IN_REGISTER(quads);
    quads = __builtin_ia32_insertf32x4(quads, QUAD(1), 1);
    PIN_IN_REGISTER(quads);
    quads = __builtin_ia32_insertf32x4(quads, QUAD(2), 2);
    PIN_IN_REGISTER(quads);
    quads = __builtin_ia32_insertf32x4(quads, QUAD(3), 3);
#else
    real quads = (real)(QUAD(0), QUAD(1), QUAD(2), QUAD(3));
#endif
#undef QUAD
    PIN_IN_REGISTER(quads);
    return quads;
}
#endif

/* table[index] and table[index + 1], for the price of one load per lane. */
INLINE void gather_pair(__global const uint *table, ureal index, ureal *first, ureal *second)
{
#if LANES < 4
    *first = gather_uint(table, index);
    *second = gather_uint(table + 1, index);
#else
    UintLanes at = {index};
    PIN_IN_MEMORY(at);
    const real a = pairs_for(table, at.lane, 0), b = pairs_for(table, at.lane, 2);
    *first = as_ureal(SHUFFLE_FOURS(a, b, even));
    *second = as_ureal(SHUFFLE_FOURS(a, b, odd));
#endif
}

#if LANES >= 4
/* From the four results of quads_for. */
INLINE real4 transposed(const real quads[4])
{
    const real a = quads[0], b = quads[1], c = quads[2], d = quads[3];
    real ab_xy = SHUFFLE_FOURS(a, b, xy), ab_zw = SHUFFLE_FOURS(a, b, zw);
    real cd_xy = SHUFFLE_FOURS(c, d, xy), cd_zw = SHUFFLE_FOURS(c, d, zw);
    PIN_IN_REGISTER(ab_xy);
    PIN_IN_REGISTER(ab_zw);
    PIN_IN_REGISTER(cd_xy);
    PIN_IN_REGISTER(cd_zw);
    return (real4){SHUFFLE_FOURS(ab_xy, cd_xy, even), SHUFFLE_FOURS(ab_xy, cd_xy, odd),
                   SHUFFLE_FOURS(ab_zw, cd_zw, even), SHUFFLE_FOURS(ab_zw, cd_zw, odd)};
}
#endif

/* table[index] to table[index + 3], as one load per lane and a transpose. */
INLINE real4 gather_quad(__global const float *table, ureal index)
{
#if LANES < 4
    return (real4){gather_real(table, index), gather_real(table + 1, index),
                   gather_real(table + 2, index), gather_real(table + 3, index)};
#else
    UintLanes at = {index};
    PIN_IN_MEMORY(at);
    const real quads[4] = {quads_for(table, at.lane, 0), quads_for(table, at.lane, 1),
                           quads_for(table, at.lane, 2), quads_for(table, at.lane, 3)};
    return transposed(quads);
#endif
}

/* The same in three rows, `stride` apart, for which a lane's index is loaded once. */
INLINE void gather_quad_rows(__global const float *table, size_t stride, const UintLanes *index,
                             real4 rows[3])
{
#ifdef ON_AVX512
    real quads[3][4];
#pragma unroll
    for (int i = 0; i < 12; i++)
        quads[i % 3][i / 3] = quads_for(table + i % 3 * stride, index->lane, i / 3);
#pragma unroll
    for (int row = 0; row < 3; row++)
        rows[row] = transposed(quads[row]);
#else
#pragma unroll
    for (int row = 0; row < 3; row++)
        rows[row] = gather_quad(table + row * stride, index->all);
#endif
}

/* Each lane takes the lane of `values` that `from` names. */
INLINE real permute(real values, ureal from)
{
#if LANES == 1
    (void)from;
    return values;
#elif defined(ON_AVX512)
    return __builtin_ia32_permvarsf512(values, as_ireal(from));
#elif defined(ON_AVX2)
    return __builtin_ia32_permvarsf256(values, as_ireal(from));
#else
    const RealLanes lanes = {values};
#define FETCH(name) lanes.lane[from.name]
    return (real)(EACH_LANE(FETCH));
#undef FETCH
#endif
}

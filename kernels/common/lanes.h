/* The lane types. A work-item handles LANES values at once: one on a GPU, a register's worth on a
 * CPU. A comparison gives a mask, whose true is 1 at one lane and -1 at more, so masks are only
 * ever combined with &, | and !, and used in ?: or any_lane. */
#pragma once

#include "common/drivers.h"

#define JOIN_TOKENS(a, b) a##b
#define JOIN(a, b) JOIN_TOKENS(a, b)

/* clang-format off */
#if LANES == 1
#define WIDE(name) name
#define LANE(value, lane) (value)
#define EACH_LANE(F) F(s0)
#else
#define WIDE(name) JOIN(name, LANES)
#define LANE(value, lane) (value).lane
#define EACH_LANE_2(F) F(s0), F(s1)
#define EACH_LANE_4(F) EACH_LANE_2(F), F(s2), F(s3)
#define EACH_LANE_8(F) EACH_LANE_4(F), F(s4), F(s5), F(s6), F(s7)
#define EACH_LANE_16(F) EACH_LANE_8(F), F(s8), F(s9), F(sa), F(sb), F(sc), F(sd), F(se), F(sf)
#define EACH_LANE(F) JOIN(EACH_LANE_, LANES)(F)
#endif
/* clang-format on */

typedef WIDE(float) real;
typedef WIDE(int) ireal;
typedef WIDE(uint) ureal;
typedef ireal mask;

#define to_real WIDE(convert_float)
#define to_ireal WIDE(convert_int) /* towards zero */
#define as_real WIDE(as_float)
#define as_ireal WIDE(as_int)
#define as_ureal WIDE(as_uint)

#define FIRST_LANE(value) LANE(value, s0)
#define LANE_NUMBER(lane) LANE((int16)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), lane)

INLINE ireal lane_numbers(void)
{
#if LANES == 1
    return 0;
#else
    return (ireal)(EACH_LANE(LANE_NUMBER));
#endif
}

INLINE uint union_of_lanes(ureal bits)
{
#if LANES == 16
    const uint8 eight = bits.lo | bits.hi;
    const uint4 four = eight.lo | eight.hi;
#elif LANES == 8
    const uint4 four = bits.lo | bits.hi;
#elif LANES == 2
    const uint4 four = bits.xyxy;
#else
    const uint4 four = bits;
#endif
    const uint2 two = four.lo | four.hi;
    return two.x | two.y;
}

/* Bit i is lane i. x86 does this in one instruction, which compilers fail to find. */
INLINE uint mask_bits(mask m)
{
#if LANES == 1
    return m != 0;
#elif LANES == 16 && defined(__AVX__)
    return __builtin_ia32_movmskps256(as_float8(m.lo)) | __builtin_ia32_movmskps256(as_float8(m.hi))
                                                             << 8;
#elif LANES == 8 && defined(__AVX__)
    return __builtin_ia32_movmskps256(as_float8(m));
#elif LANES == 4 && defined(__SSE__)
    return __builtin_ia32_movmskps(as_float4(m));
#else
    return union_of_lanes(as_ureal(m) & (ureal)1 << as_ureal(lane_numbers()));
#endif
}

INLINE bool any_lane(mask m) { return mask_bits(m) != 0; }
INLINE bool all_lanes(mask m) { return mask_bits(m) == (1u << LANES) - 1; }
INLINE mask mask_of(bool value) { return (ireal)value != 0; }

INLINE uint lowest_bit(uint bits)
{
#ifdef __x86_64__
    return __builtin_ctz(bits);
#else
    return 31 - clz(bits & -bits);
#endif
}

typedef union {
    real all;
    float lane[LANES];
} RealLanes;

typedef union {
    ureal all;
    uint lane[LANES];
} UintLanes;

/* The value in the first lane that `m` selects. */
INLINE uint first_where(ureal values, mask m)
{
    const UintLanes lanes = {values};
    return lanes.lane[LANES == 1 ? 0 : lowest_bit(mask_bits(m))];
}

/* CPU drivers ignore OpenCL's own prefetch. The address need not be valid. */
INLINE void fetch_early(__global const void *address)
{
#if defined(__x86_64__) || defined(__aarch64__)
    __builtin_prefetch((const void *)(size_t)address);
#else
    (void)address;
#endif
}

/* For whole cache lines, written in order: spares a CPU from first reading what they held. */
INLINE void store_past_cache(__global uint *first, ureal values)
{
#if LANES >= 4 && defined(__x86_64__)
    __builtin_nontemporal_store(values, (__global ureal *)first);
#else
    *(__global ureal *)first = values;
#endif
}

INLINE ureal gather_uint(__global const uint *table, ureal index)
{
#define FETCH(lane) table[LANE(index, lane)]
    return (ureal)(EACH_LANE(FETCH));
#undef FETCH
}

INLINE real gather_real(__global const float *table, ureal index)
{
    return as_real(gather_uint((__global const uint *)table, index));
}

/* table[index] and table[index + 1], for the price of one load per lane. */
INLINE void gather_pair(__global const uint *table, ureal index, ureal *first, ureal *second)
{
#if LANES == 1
    *first = table[index];
    *second = table[index + 1];
#else
    typedef ulong __attribute__((aligned(4))) Pair;
#define FETCH(lane) (*(__global const Pair *)(table + index.lane))
#if LANES == 8
    /* In this order, both shuffles stay within groups of four. */
    const uint8 a = as_uint8((ulong4)(FETCH(s0), FETCH(s1), FETCH(s4), FETCH(s5)));
    const uint8 b = as_uint8((ulong4)(FETCH(s2), FETCH(s3), FETCH(s6), FETCH(s7)));
    *first = (ureal)(a.s02, b.s02, a.s46, b.s46);
    *second = (ureal)(a.s13, b.s13, a.s57, b.s57);
#else
    const WIDE(ulong) pairs = (WIDE(ulong))(EACH_LANE(FETCH));
    *first = (ureal)(WIDE(as_uint)(pairs.lo).even, WIDE(as_uint)(pairs.hi).even);
    *second = (ureal)(WIDE(as_uint)(pairs.lo).odd, WIDE(as_uint)(pairs.hi).odd);
#endif
#undef FETCH
#endif
}

typedef struct {
    real x, y, z, w;
} real4;

/* table[index] to table[index + 3], as one load per lane and a transpose. */
INLINE real4 gather_quad(__global const float *table, ureal index)
{
#if LANES == 1
    return (real4){table[index], table[index + 1], table[index + 2], table[index + 3]};
#else
    typedef float4 __attribute__((aligned(4))) Quad;
#define Q(lane) (*(__global const Quad *)(table + index.lane))
#if LANES == 2
    const float4 a = Q(s0), b = Q(s1);
    return (real4){(real)(a.x, b.x), (real)(a.y, b.y), (real)(a.z, b.z), (real)(a.w, b.w)};
#else
    /* Every shuffle stays within a group of four, which is the cheap kind. */
#if LANES == 4
    const real a = Q(s0), b = Q(s1), c = Q(s2), d = Q(s3);
#define SHUFFLE(p, q, low, high) (real)(p.low, q.high)
#elif LANES == 8
    const real a = (real)(Q(s0), Q(s4)), b = (real)(Q(s1), Q(s5));
    const real c = (real)(Q(s2), Q(s6)), d = (real)(Q(s3), Q(s7));
#define SHUFFLE(p, q, low, high) (real)(p.lo.low, q.lo.high, p.hi.low, q.hi.high)
#else
    const real a = (real)(Q(s0), Q(s4), Q(s8), Q(sc)), b = (real)(Q(s1), Q(s5), Q(s9), Q(sd));
    const real c = (real)(Q(s2), Q(s6), Q(sa), Q(se)), d = (real)(Q(s3), Q(s7), Q(sb), Q(sf));
#define SHUFFLE(p, q, low, high)                                                                   \
    (real)(p.lo.lo.low, q.lo.lo.high, p.lo.hi.low, q.lo.hi.high, p.hi.lo.low, q.hi.lo.high,        \
           p.hi.hi.low, q.hi.hi.high)
#endif
    const real ab_xy = SHUFFLE(a, b, xy, xy), ab_zw = SHUFFLE(a, b, zw, zw);
    const real cd_xy = SHUFFLE(c, d, xy, xy), cd_zw = SHUFFLE(c, d, zw, zw);
    return (real4){SHUFFLE(ab_xy, cd_xy, even, even), SHUFFLE(ab_xy, cd_xy, odd, odd),
                   SHUFFLE(ab_zw, cd_zw, even, even), SHUFFLE(ab_zw, cd_zw, odd, odd)};
#undef SHUFFLE
#endif
#undef Q
#endif
}

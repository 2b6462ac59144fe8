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

/* A few x86 instructions that compilers do not emit are called as built-ins. Each use has a
 * portable fallback beside it. */
#if LANES == 16 && defined(__AVX512BW__) && defined(__AVX512DQ__)
#define ON_AVX512
#elif LANES == 8 && defined(__AVX2__)
#define ON_AVX2
#endif

typedef WIDE(float) real;
typedef WIDE(int) ireal;
typedef WIDE(uint) ureal;
typedef ireal mask;

typedef struct {
    real x, y, z, w;
} real4;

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
#elif defined(ON_AVX512)
    return __builtin_ia32_cvtd2mask512(m);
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

INLINE uint lowest_long_bit(ulong bits)
{
#ifdef __x86_64__
    return __builtin_ctzl(bits);
#else
    return 63 - clz(bits & -bits);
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
INLINE void prefetch_line(__global const void *address)
{
#if defined(__x86_64__) || defined(__aarch64__)
    __builtin_prefetch((const void *)(size_t)address);
#else
    (void)address;
#endif
}

/* A non-temporal store, for whole cache lines written in order: a CPU then need not read them
 * first. */
INLINE void store_nontemporal(__global uint *first, ureal values)
{
#if LANES >= 4 && defined(__x86_64__)
    __builtin_nontemporal_store(values, (__global ureal *)first);
#else
    *(__global ureal *)first = values;
#endif
}

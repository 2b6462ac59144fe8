/* A texel cache in registers. The lanes of a patch mostly read texels that lie close together. With
 * AVX-512, a square of 64 words round them fits four registers, and a permute of those costs a
 * tenth of one load per lane. */
#pragma once

#include "common/gather.h"

/* Stands for the index of the square's corner where the lanes do not fit one square. */
#define NOT_CACHED 0xffffffffu

/* Prefetches the last word of each of eight rows. Where a row starts in an earlier cache line, a
 * neighbouring patch has usually fetched that. */
INLINE void prefetch_texel_cache(__global const uint *corner, size_t stride)
{
#pragma unroll
    for (int row = 0; row < 8; row++)
        prefetch_line(corner + row * stride + 7);
}

#ifdef ON_AVX512
#define HAS_TEXEL_CACHE

typedef struct {
    bool fits; /* else the rest means nothing */
    uint left, top;
    ureal word; /* where each lane's first texel is among the 64 words */
} CacheRegion;

/* Places a square of `side` texels over lanes that read `taps` x `taps` texels from (x, y) on. Its
 * corner is their least x and y, but at most (last_left, last_top). All of these are under 65,536,
 * so x and y are handled together as 16-bit halves. */
INLINE CacheRegion texel_cache_region(ureal x, ureal y, mask wanted, uint taps, uint side,
                                      int last_left, int last_top)
{
    typedef ushort Halves __attribute__((ext_vector_type(32)));
    typedef short SignedHalves __attribute__((ext_vector_type(32)));
#define LEAST(a, b)                                                                                \
    __builtin_astype(                                                                              \
        __builtin_elementwise_min(__builtin_astype(a, Halves), __builtin_astype(b, Halves)),       \
        ureal)
    const ureal coords = x | y << 16, last = (uint)last_left | (uint)last_top << 16;
    ureal corner = wanted ? LEAST(coords, last) : last;
    corner = LEAST(corner, corner.s89abcdef01234567);
    corner = LEAST(corner, corner.s45670123cdef89ab);
    corner = LEAST(corner, corner.s23016745ab89efcd);
    corner = LEAST(corner, corner.s1032547698badcfe);
#undef LEAST
    const ureal inside = coords - corner, strides = (64 / (side * side)) | (64 / side) << 16;
    const mask outside = ((inside + (taps - 1) * 0x10001) & ~((side - 1) * 0x10001)) != 0;
    return (CacheRegion){
        (last_left | last_top) >= 0 && !any_lane(outside & wanted), corner.s0 & 0xffff,
        corner.s0 >> 16,
        as_ureal(__builtin_ia32_pmaddwd512(__builtin_astype(inside, SignedHalves),
                                           __builtin_astype(strides, SignedHalves)))};
}

typedef struct {
    real quarters[4];
} TexelCache;

/* Eight rows of eight words, or four of sixteen. */
INLINE TexelCache texel_cache_load(__global const float *corner, size_t stride, uint side)
{
    typedef float8 __attribute__((aligned(4))) Eight;
    typedef float16 __attribute__((aligned(4))) Sixteen;
    TexelCache cache;
#pragma unroll
    for (int i = 0; i < 4; i++)
        cache.quarters[i] = side == 4
                                ? *(__global const Sixteen *)(corner + i * stride)
                                : (real)(*(__global const Eight *)(corner + 2 * i * stride),
                                         *(__global const Eight *)(corner + (2 * i + 1) * stride));
    return cache;
}

/* The word `along` from `word`, which must be in the same row. */
INLINE real texel_cache_read(const TexelCache *cache, ureal word, uint along)
{
    const real *q = cache->quarters;
    ureal same = word;
    PIN_IN_REGISTER(same); /* or the compiler would share one mask, at the cost of a copy */
    const mask is_low = (word & 32) == 0, is_high = (same & 32) != 0;
    /* Each half of the square recoords its lanes' indices in place, so nothing is copied. */
    real found = as_real(word + along);
    found = is_low ? __builtin_ia32_vpermi2varps512(q[0], as_ireal(found), q[1]) : found;
    return is_high ? __builtin_ia32_vpermi2varps512(q[2], as_ireal(found), q[3]) : found;
}
#endif

/* Moves the selected lanes of a vector to and from private memory. AVX-512 has an instruction for
 * each of these. */
#pragma once

#include "common/lanes.h"

typedef real __attribute__((aligned(4))) UnalignedReal;

/* Stores them side by side. The rest of a vector's room may be overwritten. */
INLINE void compress_store(float *to, real values, mask selected)
{
#ifdef ON_AVX512
    *(UnalignedReal *)to = __builtin_ia32_compresssf512_mask(values, values, mask_bits(selected));
#else
    const RealLanes lanes = {values};
    for (uint bits = mask_bits(selected); bits; bits &= bits - 1)
        *to++ = lanes.lane[lowest_bit(bits)];
#endif
}

/* The inverse of that. The other lanes get 0. */
INLINE real expand_load(const float *from, mask selected)
{
#ifdef ON_AVX512
    return __builtin_ia32_expandsf512_mask(*(const UnalignedReal *)from, (real)0.0f,
                                           mask_bits(selected));
#else
    RealLanes lanes = {0.0f};
    for (uint bits = mask_bits(selected); bits; bits &= bits - 1)
        lanes.lane[lowest_bit(bits)] = *from++;
    return lanes.all;
#endif
}

/* These leave the other lanes as they are. */
INLINE void masked_store_real(real *to, real values, mask selected)
{
#ifdef ON_AVX512
    __builtin_ia32_storeaps512_mask(to, values, mask_bits(selected));
#else
    *to = selected ? values : *to;
#endif
}

INLINE void masked_store_uint(ureal *to, ureal values, mask selected)
{
#ifdef ON_AVX512
    __builtin_ia32_movdqa32store512_mask((ireal *)to, as_ireal(values), mask_bits(selected));
#else
    *to = selected ? values : *to;
#endif
}

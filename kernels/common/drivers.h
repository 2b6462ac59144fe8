/* Ways round the faults of single drivers, which the host names. docs/devices.md lists them. */
#pragma once

#ifdef FOR_OCLGRIND
/* It cannot run the markers that LLVM leaves where it inlines a function, and its integer min and
 * max do not spread a scalar over a vector. */
#define INLINE static __attribute__((noinline, unused))
#define min(a, b) min(a, (__typeof__(+(a)))(b))
#define max(a, b) max(a, (__typeof__(+(a)))(b))
#else
#define INLINE static inline __attribute__((always_inline))
#endif

#ifdef FOR_INTEL_CPU
/* The hint keeps it from vectorising across work-items, which it gets wrong for the baker. */
#define __kernel __kernel __attribute__((vec_type_hint(float4)))
#endif

/* Workarounds for single drivers, which the host turns on. docs/devices.md lists the faults. */
#pragma once

#ifdef FOR_OCLGRIND
/* Oclgrind cannot run the noalias intrinsics that LLVM leaves where it inlines a function, and its
 * integer min and max do not broadcast a scalar argument. */
#define INLINE static __attribute__((noinline, unused))
#define min(a, b) min(a, (__typeof__(+(a)))(b))
#define max(a, b) max(a, (__typeof__(+(a)))(b))
#else
#define INLINE static inline __attribute__((always_inline))
#endif

#ifdef FOR_INTEL_CPU
/* The hint turns off Intel's vectoriser across work-items, which miscompiles the baker. */
#define __kernel __kernel __attribute__((vec_type_hint(float4)))
#endif

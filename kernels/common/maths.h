/* Arithmetic on lanes. Polynomials stand in for pow, exp2, log2 and atan2, which cost tens to
 * hundreds of multiplications on CPU drivers. */
#pragma once

#include "common/lanes.h"

/* A NaN in `a` gives `b`, so clamping also clears NaN. */
INLINE real min_real(real a, real b) { return a < b ? a : b; }
INLINE real max_real(real a, real b) { return a > b ? a : b; }
INLINE real clamp_real(real x, real low, real high) { return min_real(max_real(x, low), high); }
INLINE real saturate(real x) { return clamp_real(x, 0.0f, 1.0f); }
INLINE real lerp(real a, real b, real t) { return a + (b - a) * t; }
INLINE real abs_real(real x) { return as_real(as_ureal(x) & 0x7fffffffu); }
INLINE real square(real x) { return x * x; }
INLINE real fifth_power(real x) { return square(square(x)) * x; }

/* `magnitude`, negated where `sign` is negative. */
INLINE real with_sign_of(real magnitude, real sign)
{
    return as_real(as_ureal(magnitude) ^ (as_ureal(sign) & 0x80000000u));
}

/* For x > 0. An estimate and one Newton step take half the time of a root and a division. */
INLINE real rsqrt_real(real x)
{
#if defined(ON_AVX512)
    const real guess = __builtin_ia32_rsqrt14ps512_mask(x, x, 0xffff);
#elif defined(ON_AVX2)
    const real guess = __builtin_ia32_rsqrtps256(x);
#endif
#if defined(ON_AVX512) || defined(ON_AVX2)
    return guess + (0.5f * guess) * (1.0f - (x * guess) * guess);
#else
    return 1.0f / sqrt(x);
#endif
}

/* For a finite x that is not 0; otherwise the result may be NaN. */
INLINE real reciprocal(real x)
{
#ifdef ON_AVX512
    const real guess = __builtin_ia32_rcp14ps512_mask(x, x, 0xffff);
    return guess + guess * (1.0f - x * guess);
#else
    return 1.0f / x;
#endif
}

INLINE real floor_real(real x)
{
#if defined(ON_AVX512)
    return __builtin_ia32_rndscaleps_mask(x, 9, x, 0xffff, 4);
#elif defined(ON_AVX2)
    return __builtin_ia32_roundps256(x, 9);
#else
    return floor(x);
#endif
}

INLINE float min_lane(real values)
{
#if LANES == 16
    const float8 eight = values.lo < values.hi ? values.lo : values.hi;
#elif LANES == 8
    const float8 eight = values;
#endif
#if LANES >= 8
    const float4 four = eight.lo < eight.hi ? eight.lo : eight.hi;
#elif LANES == 2
    const float4 four = values.xyxy;
#else
    const float4 four = values;
#endif
    const float2 two = four.lo < four.hi ? four.lo : four.hi;
    return two.x < two.y ? two.x : two.y;
}

INLINE float max_lane(real values) { return -min_lane(-values); }

/* Relative error under 3e-7. */
INLINE real exp2_real(real exponent)
{
    const real x = clamp_real(exponent, -126.0f, 126.0f), whole = floor_real(x), f = x - whole;
    const real mantissa =
        ((((0.00187757951f * f + 0.00898934404f) * f + 0.0558263033f) * f + 0.240153628f) * f +
         0.693153071f) *
            f +
        1.0f;
    return mantissa * as_real((to_ireal(whole) + 127) << 23);
}

/* For x > 0. Absolute error under 4e-6. */
INLINE real log2_real(real x)
{
    const ireal bits = as_ireal(x);
    const real f = as_real((bits & 0x007fffff) | 0x3f800000) - 1.0f;
    return to_real((bits >> 23) - 127) +
           (((((-0.0256913193f * f + 0.121003574f) * f - 0.276543124f) * f + 0.456523504f) * f -
             0.71779173f) *
                f +
            1.44249541f) *
               f;
}

/* For base >= 0 and exponent > 0. */
INLINE real pow_real(real base, real exponent)
{
    return base > 0.0f ? exp2_real(log2_real(base) * exponent) : 0.0f;
}

/* atan2(y, x). Absolute error under 2e-5. */
INLINE real atan2_real(real y, real x)
{
    const real ax = abs_real(x), ay = abs_real(y);
    const real t = min_real(ax, ay) / max_real(max_real(ax, ay), 1e-30f), s = t * t;
    real angle =
        t * ((((0.0208439665f * s - 0.0851541069f) * s + 0.180157863f) * s - 0.330304457f) * s +
             0.99986631f);
    angle = ay > ax ? M_PI_2_F - angle : angle;
    angle = x < 0.0f ? M_PI_F - angle : angle;
    return y < 0.0f ? -angle : angle;
}

/* One vector or colour per lane. Not float3, which would put the lanes on the wrong axis. */
typedef struct {
    real x, y, z;
} real3;

/* From a float[3] in any address space, and from a float3 or float4. */
#define LOAD3(array) ((real3){(array)[0], (array)[1], (array)[2]})
#define SPREAD3(vector) ((real3){(vector).x, (vector).y, (vector).z})

/* For one vector that all lanes share. Names that end in 3f take a float3; the built-in dot and
 * length are slower on CPU drivers, and round differently on each. */
#define FLOAT3(array) ((float3)((array)[0], (array)[1], (array)[2]))
INLINE float dot3f(float3 a, float3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

INLINE real3 splat3(real s) { return (real3){s, s, s}; }
INLINE real3 xyz(real4 v) { return (real3){v.x, v.y, v.z}; }
INLINE real3 add3(real3 a, real3 b) { return (real3){a.x + b.x, a.y + b.y, a.z + b.z}; }
INLINE real3 sub3(real3 a, real3 b) { return (real3){a.x - b.x, a.y - b.y, a.z - b.z}; }
INLINE real3 mul3(real3 a, real3 b) { return (real3){a.x * b.x, a.y * b.y, a.z * b.z}; }
INLINE real3 scale3(real3 a, real s) { return (real3){a.x * s, a.y * s, a.z * s}; }
INLINE real3 add_scaled3(real3 a, real3 b, real s)
{
    return (real3){a.x + b.x * s, a.y + b.y * s, a.z + b.z * s};
}
INLINE real3 add_product3(real3 a, real3 b, real3 c)
{
    return (real3){a.x + b.x * c.x, a.y + b.y * c.y, a.z + b.z * c.z};
}
INLINE real3 lerp3(real3 a, real3 b, real t) { return add_scaled3(a, sub3(b, a), t); }
INLINE real3 min3(real3 a, real3 b)
{
    return (real3){min_real(a.x, b.x), min_real(a.y, b.y), min_real(a.z, b.z)};
}
INLINE real3 max3(real3 a, real3 b)
{
    return (real3){max_real(a.x, b.x), max_real(a.y, b.y), max_real(a.z, b.z)};
}
INLINE real3 choose3(mask m, real3 a, real3 b)
{
    return (real3){m ? a.x : b.x, m ? a.y : b.y, m ? a.z : b.z};
}
INLINE real dot3(real3 a, real3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
INLINE real largest3(real3 a) { return max_real(a.x, max_real(a.y, a.z)); }
INLINE real length3(real3 a) { return sqrt(dot3(a, a)); }
INLINE real luminance3(real3 rgb) { return dot3(rgb, (real3){0.2126f, 0.7152f, 0.0722f}); }

/* The zero vector stays zero. */
INLINE real3 normalize3(real3 a)
{
    return scale3(a, rsqrt_real(clamp_real(dot3(a, a), 1e-36f, 1e36f)));
}

INLINE real3 cross3(real3 a, real3 b)
{
    return (real3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

INLINE real4 lerp4(real4 a, real4 b, real t)
{
    return (real4){lerp(a.x, b.x, t), lerp(a.y, b.y, t), lerp(a.z, b.z, t), lerp(a.w, b.w, t)};
}

/* Small vector helpers. Programs that trace rays are built at one lane and use float3. */
#pragma once

#include "common/maths.h"

#define NOT_INLINED static __attribute__((noinline))
#define FLOAT2(array) ((float2)((array)[0], (array)[1]))

INLINE float3 from_real3(real3 a) { return (float3)(a.x, a.y, a.z); }
INLINE float dot2f(float2 a, float2 b) { return a.x * b.x + a.y * b.y; }
INLINE float cross2f(float2 a, float2 b) { return a.x * b.y - a.y * b.x; }
INLINE float length3f(float3 a) { return sqrt(dot3f(a, a)); }
INLINE float length2f(float2 a) { return sqrt(dot2f(a, a)); }
INLINE float3 normalize3f(float3 a) { return from_real3(normalize3(SPREAD3(a))); }
INLINE float luminance3f(float3 rgb) { return luminance3(SPREAD3(rgb)); }
INLINE float largest3f(float3 rgb) { return largest3(SPREAD3(rgb)); }
INLINE float mean3f(float3 rgb) { return (rgb.x + rgb.y + rgb.z) * (1.0f / 3.0f); }

typedef struct {
    float3 x, y, z;
} Basis;

/* Duff et al., "Building an Orthonormal Basis, Revisited". */
INLINE Basis basis_about(float3 z)
{
    const float s = z.z < 0.0f ? -1.0f : 1.0f, a = -1.0f / (s + z.z), b = z.x * z.y * a;
    return (Basis){(float3)(1.0f + s * z.x * z.x * a, s * b, -s * z.x),
                   (float3)(b, s + z.y * z.y * a, -z.y), z};
}

INLINE float3 from_basis(Basis basis, float3 local_direction)
{
    return basis.x * local_direction.x + basis.y * local_direction.y + basis.z * local_direction.z;
}

INLINE float3 to_basis(Basis basis, float3 v)
{
    return (float3)(dot3f(v, basis.x), dot3f(v, basis.y), dot3f(v, basis.z));
}

/* Four 2D points. */
typedef struct {
    float4 x, y;
} Points;

/* The cosines and sines of angles in [0, 1] turns, from Taylor series for the half angles. */
INLINE Points on_circles(float4 turns)
{
    const float4 a = (turns - 0.5f) * M_PI_F, q = a * a;
    const float4 s =
        a * (1.0f + q * (-1.0f / 6 + q * (1.0f / 120 + q * (-1.0f / 5040 + q * (1.0f / 362880)))));
    const float4 c =
        1.0f + q * (-0.5f + q * (1.0f / 24 +
                                 q * (-1.0f / 720 + q * (1.0f / 40320 - q * (1.0f / 3628800)))));
    return (Points){s * s - c * c, -2.0f * s * c};
}

INLINE float2 on_circle(float turns)
{
    const Points points = on_circles(turns);
    return (float2)(points.x.x, points.y.x);
}

INLINE float element(float4 values, uint i)
{
    const union {
        float4 all;
        float each[4];
    } lanes = {values};
    return lanes.each[i];
}

INLINE float2 nth_point(Points points, uint i)
{
    return (float2)(element(points.x, i), element(points.y, i));
}

/* Four directions. */
typedef struct {
    float4 x, y, z;
} Directions;

INLINE float3 direction_of(const Directions *d, uint i)
{
    return (float3)(element(d->x, i), element(d->y, i), element(d->z, i));
}

INLINE float4 components_along(Directions d, float3 axis)
{
    return d.x * axis.x + d.y * axis.y + d.z * axis.z;
}

INLINE Directions directions_from_basis(Basis f, Directions d)
{
    return (Directions){f.x.x * d.x + f.y.x * d.y + f.z.x * d.z,
                        f.x.y * d.x + f.y.y * d.y + f.z.y * d.z,
                        f.x.z * d.x + f.y.z * d.y + f.z.z * d.z};
}

INLINE Directions directions_to_basis(Basis f, Directions d)
{
    return (Directions){components_along(d, f.x), components_along(d, f.y),
                        components_along(d, f.z)};
}

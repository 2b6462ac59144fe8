/* Scalars, vectors and boxes. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PI 3.14159265358979323846f

typedef struct {
    float x, y;
} Vec2;

typedef struct {
    float x, y, z;
} Vec3;

typedef struct {
    float x, y, z, w;
} Vec4;

typedef struct {
    Vec3 min, max;
} Bounds;

/* Unlike fminf and fmaxf these are one instruction. A NaN in `a` yields `b`. */
static inline float min_float(float a, float b) { return a < b ? a : b; }
static inline float max_float(float a, float b) { return a > b ? a : b; }
static inline float clamp_float(float x, float lo, float hi)
{
    return min_float(max_float(x, lo), hi);
}
static inline float lerp_float(float a, float b, float t) { return a + (b - a) * t; }
static inline size_t min_size(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t max_size(size_t a, size_t b) { return a > b ? a : b; }
static inline size_t divide_up(size_t a, size_t b) { return (a + b - 1) / b; }
static inline size_t round_up(size_t a, size_t step) { return divide_up(a, step) * step; }

/* The fewest bits that can number `count` things. */
static inline uint32_t bits_to_count(uint32_t count)
{
    uint32_t bits = 0;
    while ((1ull << bits) < count)
        bits++;
    return bits;
}
static inline float to_radians(float degrees) { return degrees * (PI / 180.0f); }

static inline Vec3 vec3_splat(float s) { return (Vec3){s, s, s}; }
static inline Vec3 vec3_load(const float *v) { return (Vec3){v[0], v[1], v[2]}; }
static inline float vec3_axis(Vec3 v, int axis) { return axis == 0 ? v.x : axis == 1 ? v.y : v.z; }
static inline Vec3 vec3_add(Vec3 a, Vec3 b) { return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline Vec3 vec3_sub(Vec3 a, Vec3 b) { return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z}; }
static inline Vec3 vec3_mul(Vec3 a, Vec3 b) { return (Vec3){a.x * b.x, a.y * b.y, a.z * b.z}; }
static inline Vec3 vec3_scale(Vec3 a, float s) { return (Vec3){a.x * s, a.y * s, a.z * s}; }
static inline Vec3 vec3_add_scaled(Vec3 a, Vec3 b, float s)
{
    return vec3_add(a, vec3_scale(b, s));
}
static inline Vec3 vec3_lerp(Vec3 a, Vec3 b, float t)
{
    return vec3_add_scaled(a, vec3_sub(b, a), t);
}
static inline Vec3 vec3_abs(Vec3 a) { return (Vec3){fabsf(a.x), fabsf(a.y), fabsf(a.z)}; }
static inline float vec3_dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline float vec3_length(Vec3 a) { return sqrtf(vec3_dot(a, a)); }
static inline float vec3_distance(Vec3 a, Vec3 b) { return vec3_length(vec3_sub(a, b)); }
static inline float vec3_largest(Vec3 a) { return max_float(a.x, max_float(a.y, a.z)); }
static inline bool vec3_is_finite(Vec3 a)
{
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}
/* With the weights of Rec. 709. */
static inline float luminance(Vec3 rgb) { return vec3_dot(rgb, (Vec3){0.2126f, 0.7152f, 0.0722f}); }

static inline void vec3_store(Vec3 v, float *out)
{
    out[0] = v.x;
    out[1] = v.y;
    out[2] = v.z;
}

static inline Vec3 vec3_min(Vec3 a, Vec3 b)
{
    return (Vec3){min_float(a.x, b.x), min_float(a.y, b.y), min_float(a.z, b.z)};
}

static inline Vec3 vec3_max(Vec3 a, Vec3 b)
{
    return (Vec3){max_float(a.x, b.x), max_float(a.y, b.y), max_float(a.z, b.z)};
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b)
{
    return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Gives the zero vector where there is no direction. Doubles keep tiny and huge inputs usable. */
static inline Vec3 vec3_normalize(Vec3 a)
{
    const double length = sqrt((double)a.x * a.x + (double)a.y * a.y + (double)a.z * a.z);
    if (!(length > 0.0) || !isfinite(length))
        return (Vec3){0};
    return (Vec3){(float)(a.x / length), (float)(a.y / length), (float)(a.z / length)};
}

/* Some unit vector at right angles to the unit vector `a`. */
static inline Vec3 vec3_perpendicular(Vec3 a)
{
    return vec3_normalize(vec3_cross(a, fabsf(a.y) < 0.999f ? (Vec3){0, 1, 0} : (Vec3){0, 0, 1}));
}

static inline Bounds bounds_empty(void)
{
    return (Bounds){vec3_splat(INFINITY), vec3_splat(-INFINITY)};
}
static inline Bounds bounds_everywhere(void)
{
    return (Bounds){vec3_splat(-INFINITY), vec3_splat(INFINITY)};
}
static inline bool bounds_is_empty(Bounds b) { return !(b.min.x <= b.max.x); }
static inline Bounds bounds_add(Bounds b, Vec3 p)
{
    return (Bounds){vec3_min(p, b.min), vec3_max(p, b.max)};
}
static inline Bounds bounds_union(Bounds a, Bounds b)
{
    return (Bounds){vec3_min(a.min, b.min), vec3_max(a.max, b.max)};
}
static inline Vec3 bounds_centre(Bounds b) { return vec3_scale(vec3_add(b.min, b.max), 0.5f); }
static inline Vec3 bounds_size(Bounds b) { return vec3_sub(b.max, b.min); }

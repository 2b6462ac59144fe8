/* The radiance cache: what leaves each texel after some number of bounces. A path that reads it
 * ends there, so a sample costs about one ray however many bounces it stands for. */
#pragma once

#include "bake/gpu_atlas.h"
#include "trace/traverse.h"

#define NOT_CACHED 0xffffffffu

typedef struct {
    __global const uint *levels; /* a ring of CACHE_LEVELS copies of the atlas */
    int2 size;
    int newest;     /* the bounce count of the latest level; -1 for no cache */
    float distance; /* in texels; for nearer first hits, single texels would show as blotches */
    float survival_scale; /* Russian roulette keeps a path with this times its throughput */
    __global const GpuTexel *texels;
} Cache;

/* RGB9E5, three 9-bit mantissas and a shared exponent: small enough to stay in a CPU's cache. */
INLINE uint pack_radiance(float3 rgb)
{
    rgb = (float3)(clamp_real(rgb.x, 0.0f, 65000.0f), clamp_real(rgb.y, 0.0f, 65000.0f),
                   clamp_real(rgb.z, 0.0f, 65000.0f));
    const int exponent = max((as_int(largest3f(rgb) * 1.002f) >> 23) - 111, 0);
    const uint3 digits = convert_uint3(rgb * as_float((151 - exponent) << 23) + 0.5f);
    return digits.x | digits.y << 9 | digits.z << 18 | (uint)exponent << 27;
}

INLINE float3 unpack_radiance(uint word)
{
    const int3 digits = (int3)(word, word >> 9, word >> 18) & 511;
    return convert_float3(digits) * as_float(((word >> 27) + 103) << 23);
}

INLINE size_t cache_level_start(int2 size, uint bounces)
{
    return (size_t)size.x * size.y * (bounces % CACHE_LEVELS);
}

INLINE SurfacePoint anchor_of(const TraceScene *scene, GpuTexel texel)
{
    return point_on_primitive(scene, texel.primitive, (float2)(texel.u, texel.v));
}

typedef struct {
    uint texel, subtexel;
} CachePlace;

/* Finds the subtexel under a hit. False where the cache cannot be used. */
INLINE bool cache_place(const TraceScene *scene, const Cache *cache, Hit hit, int bounces,
                        bool is_first, CachePlace *place)
{
    const LightmapTriangle triangle = lightmap_triangle_at(scene, hit.point);
    if (hit.back || bounces < 0 || bounces > cache->newest ||
        bounces <= cache->newest - CACHE_LEVELS || !triangle.chart ||
        (is_first && hit.distance < cache->distance * triangle.texel_size))
        return false;
    const int2 halves = clamp(convert_int2(2.0f * atlas_position(triangle, hit.point.uv)), (int2)0,
                              2 * cache->size - 1);
    *place = (CachePlace){(halves.y >> 1) * cache->size.x + (halves.x >> 1),
                          (halves.x & 1) | (halves.y & 1) << 1};
    return true;
}

INLINE __global const uint *cache_word(const Cache *cache, CachePlace place, int bounces)
{
    return &cache->levels[cache_level_start(cache->size, bounces) + place.texel];
}

/* If not, a wall may cross the texel, and its light must not leak to the other side. */
INLINE bool is_clear_place(const Cache *cache, CachePlace place)
{
    return cache->texels[place.texel].flags >> (TEXEL_CLEAR_SHIFT + place.subtexel) & 1;
}

/* The incoming radiance along a stream of gathering rays. Most end at once in the radiance cache;
 * taking each step for all of them lets their waits for memory overlap. */
#pragma once

#include "bake/path.h"
#include "trace/stream.h"

typedef struct {
    float pdf; /* as trace_path takes it */
    uint random;
    bool is_hidden; /* it starts in a hidden texel, where noise does not matter */
    float3 radiance;
} PathState;

/* Field by field, as in aim_far. */
INLINE void start_path(PathState *path, float pdf, uint random, bool is_hidden)
{
    path->pdf = pdf;
    path->random = random;
    path->is_hidden = is_hidden;
}

/* Russian roulette for a hidden texel's ray, where its first hit is not cached. */
#define HIDDEN_SURVIVAL 0.25f

/* In texels: how far above the surface the ray from a hit to its texel's anchor goes. */
#define ANCHOR_RAY_HEIGHT 0.05f

/* It starts on the ray that made the hit, and so on that ray's side of every wall. */
INLINE StreamRay ray_to_anchor(const TraceScene *scene, const StreamRay *query, GpuTexel texel)
{
    const LightmapTriangle triangle = lightmap_triangle_at(scene, query->hit.point);
    const Triangle t = triangle_at(scene, anchor_of(scene, texel));
    const float height = ANCHOR_RAY_HEIGHT * triangle.texel_size + t.ray_offset;
    const float along = max_real(query->hit.distance - height, 0.5f * query->hit.distance);
    const float3 anchor = triangle_position(t, (float2)(texel.u, texel.v)) + t.face_normal * height;
    StreamRay check;
    check.ray = ray_between(query->ray.origin + query->ray.direction * along, anchor);
    check.filter = (RayFilter){TRIANGLE_CUTOUT, triangle.chart, 0};
    return check;
}

/* Sets the radiance of the rays whose hits are cached, and returns a bit for each. Near a wall, a
 * hit uses a texel only if a shadow ray to its anchor gets through. */
INLINE uint read_cache(const TraceScene *scene, const Cache *cache, const StreamRay *queries,
                       uint count, int bounces, PathState *paths)
{
    CachePlace places[STREAM_RAYS];
    uint cached = 0, near_wall = 0;
    for (uint i = 0; i < count; i++) {
        const Hit hit = queries[i].hit;
        if (!is_miss(hit) && !hit.emits && !hit.is_glass &&
            cache_place(scene, cache, hit, bounces, true, &places[i])) {
            cached |= 1u << i;
            prefetch_line(&cache->texels[places[i].texel]);
            prefetch_line(cache_word(cache, places[i], bounces));
        }
    }
    for (uint left = cached; left;) {
        const uint i = take_lowest(&left), word = *cache_word(cache, places[i], bounces);
        paths[i].radiance = unpack_radiance(word);
        cached ^= (uint)(word == NOT_CACHED) << i;
        near_wall |= (uint)(word != NOT_CACHED && !is_clear_place(cache, places[i])) << i;
    }
    StreamRay checks[STREAM_RAYS];
    uint check_count = 0;
    for (uint left = near_wall; left;) {
        const uint i = take_lowest(&left);
        checks[check_count++] = ray_to_anchor(scene, &queries[i], cache->texels[places[i].texel]);
    }
    stream_transmittance(scene, checks, check_count);
    for (uint check = 0; near_wall; check++)
        cached ^= (uint)(checks[check].transmittance == 0.0f) << take_lowest(&near_wall);
    return cached;
}

NOT_INLINED void trace_path_stream(const TraceScene *scene, const Cache *cache, StreamRay *queries,
                                   uint count, int bounces, PathState *paths)
{
    stream_closest(scene, queries, count);
    for (uint i = 0; i < count; i++)
        prefetch_lightmap_triangle(scene, queries[i].hit.point);
    const uint cached = read_cache(scene, cache, queries, count, bounces - 1, paths);
    for (uint left = ~cached & (0xffffffffu >> (32 - count)); left;) {
        const uint i = take_lowest(&left);
        const StreamRay *query = &queries[i];
        PathState *path = &paths[i];
        path->radiance = 0.0f;
        if (is_miss(query->hit)) {
            path->radiance = escaped_radiance(scene, query->ray.direction, path->pdf);
            continue;
        }
        const float survival = path->is_hidden && !query->hit.emits ? HIDDEN_SURVIVAL : 1.0f;
        if (random_next(&path->random) < survival)
            path->radiance = trace_path(scene, cache, &query->ray, &query->hit, path->pdf, bounces,
                                        path->random) /
                             survival;
    }
}

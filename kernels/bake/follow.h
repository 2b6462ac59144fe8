/* The radiance against a bundle of gathering rays. Most end at once in the cache; taking each step
 * for all of them lets their waits for memory overlap. */
#pragma once

#include "bake/path.h"
#include "trace/stream.h"

typedef struct {
    float pdf; /* as follow_path takes it */
    uint random;
    bool is_hidden; /* it starts where nobody looks, so it is seldom worth following */
    float3 radiance;
} Gathering;

/* Field by field, as in aim_far. */
INLINE void start_gathering(Gathering *gathering, float pdf, uint random, bool is_hidden)
{
    gathering->pdf = pdf;
    gathering->random = random;
    gathering->is_hidden = is_hidden;
}

/* The chance that a hidden ray is followed beyond a surface that the cache does not serve. */
#define HIDDEN_SURVIVAL 0.25f

/* In texels: how far off the surface the way from a hit to its texel's anchor runs. */
#define WAY_HEIGHT 0.05f

/* It starts on the ray that made the hit, and so on that ray's side of every wall. */
INLINE StreamRay way_to_anchor(const TraceScene *scene, const StreamRay *query, GpuTexel texel)
{
    const LightmapTriangle met = lightmap_triangle_at(scene, query->hit.point);
    const Triangle t = triangle_at(scene, anchor_of(scene, texel));
    const float height = WAY_HEIGHT * met.texel_size + t.ray_offset;
    const float along = max_real(query->hit.distance - height, 0.5f * query->hit.distance);
    const float3 anchor = triangle_position(t, (float2)(texel.u, texel.v)) + t.face_normal * height;
    StreamRay way;
    way.ray = ray_between(query->ray.origin + query->ray.direction * along, anchor);
    way.filter = (RayFilter){TRIANGLE_CUTOUT, met.chart, 0};
    return way;
}

/* Sets the radiance of the rays that the cache serves, and returns a bit for each. Near a wall, a
 * texel serves only the hits that its anchor can be reached from. */
INLINE uint read_cache(const TraceScene *scene, const Cache *cache, const StreamRay *queries,
                       uint count, int bounces, Gathering *gatherings)
{
    CachePlace places[STREAM_RAYS];
    uint served = 0, doubtful = 0;
    for (uint i = 0; i < count; i++) {
        const Hit hit = queries[i].hit;
        if (!is_miss(hit) && !hit.emits &&
            cache_place(scene, cache, hit, bounces, true, &places[i])) {
            served |= 1u << i;
            prefetch_line(&cache->texels[places[i].texel]);
            prefetch_line(cache_word(cache, places[i], bounces));
        }
    }
    for (uint left = served; left;) {
        const uint i = take_lowest(&left), word = *cache_word(cache, places[i], bounces);
        gatherings[i].radiance = unpack_radiance(word);
        served ^= (uint)(word == NOT_CACHED) << i;
        doubtful |= (uint)(word != NOT_CACHED && !is_clear_place(cache, places[i])) << i;
    }
    StreamRay ways[STREAM_RAYS];
    uint way_count = 0;
    for (uint left = doubtful; left;) {
        const uint i = take_lowest(&left);
        ways[way_count++] = way_to_anchor(scene, &queries[i], cache->texels[places[i].texel]);
    }
    stream_transmittance(scene, ways, way_count);
    for (uint way = 0; doubtful; way++)
        served ^= (uint)(ways[way].transmittance == 0.0f) << take_lowest(&doubtful);
    return served;
}

NOT_INLINED void follow_stream(const TraceScene *scene, const Cache *cache, StreamRay *queries,
                               uint count, int bounces, Gathering *gatherings)
{
    stream_closest(scene, queries, count);
    for (uint i = 0; i < count; i++)
        prefetch_lightmap_triangle(scene, queries[i].hit.point);
    const uint served = read_cache(scene, cache, queries, count, bounces - 1, gatherings);
    for (uint left = ~served & (0xffffffffu >> (32 - count)); left;) {
        const uint i = take_lowest(&left);
        const StreamRay *query = &queries[i];
        Gathering *gathering = &gatherings[i];
        gathering->radiance = 0.0f;
        if (is_miss(query->hit)) {
            gathering->radiance = escaped_radiance(scene, query->ray.direction, gathering->pdf);
            continue;
        }
        const float survival = gathering->is_hidden && !query->hit.emits ? HIDDEN_SURVIVAL : 1.0f;
        if (random_next(&gathering->random) < survival)
            gathering->radiance = follow_path(scene, cache, &query->ray, &query->hit,
                                              gathering->pdf, bounces, gathering->random) /
                                  survival;
    }
}

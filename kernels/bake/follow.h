/* The radiance against a bundle of gathering rays. Most end at once in the cache; taking each step
 * for all of them lets their waits for memory overlap. */
#pragma once

#include "bake/bundle.h"
#include "bake/path.h"

typedef struct {
    float density; /* as follow_path takes it */
    uint random;
    bool is_hidden; /* it starts where nobody looks, so it is seldom worth following */
    float3 radiance;
} Gathering;

/* Field by field, as in aim_far. */
INLINE void start_gathering(Gathering *gathering, float density, uint random, bool is_hidden)
{
    gathering->density = density;
    gathering->random = random;
    gathering->is_hidden = is_hidden;
}

/* The chance that a hidden ray is followed beyond a surface that the cache does not serve. */
#define HIDDEN_SURVIVAL 0.25f

/* In texels: how far off the surface the way from a hit to its texel's anchor runs. */
#define WAY_HEIGHT 0.05f

/* It starts on the ray that made the hit, and so on that ray's side of every wall. */
INLINE Query way_to_anchor(const World *world, const Query *query, GpuTexel texel)
{
    __global const GpuPatch *patch = &world->patches[query->hit.spot.triangle];
    __global const GpuTriangle *triangle = &world->triangles[texel.triangle];
    const float height = WAY_HEIGHT * patch->texel_size + triangle->lift;
    const float along = max_real(query->hit.distance - height, 0.5f * query->hit.distance);
    const float3 anchor =
        spot_position(world, anchor_of(texel)) + FLOAT3(triangle->face_normal) * height;
    Query way;
    way.ray = ray_between(query->ray.origin + query->ray.direction * along, anchor);
    way.passage = (Passage){TRIANGLE_CUTOUT, patch->chart, 0};
    return way;
}

/* Sets the radiance of the rays that the cache serves, and returns a bit for each. Near a wall, a
 * texel serves only the hits that its anchor can be reached from. */
INLINE uint read_cache(const World *world, const Cache *cache, const Query *queries, uint count,
                       int bounces, Gathering *gatherings)
{
    CachePlace places[BUNDLE_RAYS];
    uint served = 0, doubtful = 0;
    for (uint i = 0; i < count; i++) {
        const Hit hit = queries[i].hit;
        if (hit.spot.triangle != NO_TRIANGLE && !hit.emits &&
            cache_place(world, cache, hit, bounces, true, &places[i])) {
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
    Query ways[BUNDLE_RAYS];
    uint way_count = 0;
    for (uint left = doubtful; left;) {
        const uint i = take_lowest(&left);
        ways[way_count++] = way_to_anchor(world, &queries[i], cache->texels[places[i].texel]);
    }
    bundle_transmittance(world, ways, way_count);
    for (uint way = 0; doubtful; way++)
        served ^= (uint)(ways[way].transmittance == 0.0f) << take_lowest(&doubtful);
    return served;
}

NOT_INLINED void follow_bundle(const World *world, const Cache *cache, Query *queries, uint count,
                               int bounces, Gathering *gatherings)
{
    bundle_closest(world, queries, count);
    for (uint i = 0; i < count; i++)
        prefetch_line(&world->patches[queries[i].hit.spot.triangle & TRIANGLE_INDEX]);
    const uint served = read_cache(world, cache, queries, count, bounces - 1, gatherings);
    for (uint left = ~served & (0xffffffffu >> (32 - count)); left;) {
        const uint i = take_lowest(&left);
        const Query *query = &queries[i];
        Gathering *gathering = &gatherings[i];
        gathering->radiance = 0.0f;
        if (query->hit.spot.triangle == NO_TRIANGLE) {
            gathering->radiance = escaped_radiance(world, query->ray.direction, gathering->density);
            continue;
        }
        const float survival = gathering->is_hidden && !query->hit.emits ? HIDDEN_SURVIVAL : 1.0f;
        if (random_next(&gathering->random) < survival)
            gathering->radiance = follow_path(world, cache, &query->ray, &query->hit,
                                              gathering->density, bounces, gathering->random) /
                                  survival;
    }
}

/* The path tracer: all surfaces are Lambertian, on both sides. */
#pragma once

#include "bake/cache.h"
#include "bake/sources.h"

/* Bounds the work per sample; by then Russian roulette has left almost no path alive. */
enum { LONGEST_PATH = 24 };

/* One light and one emitter or point of the sky, as irradiance over pi. */
INLINE float3 sampled_sources(const World *world, Surface surface, uint *random)
{
    float3 sum = 0.0f;
    if (world->info.light_count > 0) {
        const float2 pick = random_pair(random);
        const Arrival arrival = arrival_from_lights(world, 0, surface.position, surface.normal,
                                                    pick, random_pair(random));
        sum += received(world, &arrival, surface.normal);
    }
    if (has_glow(world)) {
        const Arrival arrival = arrival_from_glow(world, surface.position, random_pair(random));
        sum += received(world, &arrival, surface.normal);
    }
    return sum;
}

INLINE float3 escaped_radiance(const World *world, float3 direction, float density)
{
    const SkySample sky = sky_towards(world, direction);
    return sky.radiance * mis_weight(density, sky.density * world->info.sky_share);
}

/* The radiance that arrives against a ray which has met `hit`, over at most `bounces` reflections.
 * `density` is the ray's own per steradian, over the number of arrival_from_glow samples that the
 * caller takes per ray: INFINITY if it takes none. */
NOT_INLINED float3 follow_path(const World *world, const Cache *cache, const Ray *first_ray,
                               const Hit *first_hit, float density, int bounces, uint random)
{
    Ray ray = *first_ray;
    Hit hit = *first_hit;
    float3 sum = 0.0f, throughput = 1.0f;
    for (int depth = 0; depth < LONGEST_PATH; depth++) {
        if (hit.spot.triangle == NO_TRIANGLE)
            return sum + throughput * escaped_radiance(world, ray.direction, density);
        if (hit.emits)
            sum += throughput * emission_at(world, hit.spot, hit.back) *
                   mis_weight(density, emitter_density(world, hit.spot.triangle, ray.direction,
                                                       hit.distance));
        if (--bounces < 0)
            break;
        CachePlace place;
        if (cache_place(world, cache, hit, bounces, depth == 0, &place) &&
            is_clear_place(cache, place) && *cache_word(cache, place, bounces) != NOT_CACHED)
            return sum + throughput * unpack_radiance(*cache_word(cache, place, bounces));

        const Surface surface = surface_met(world, hit, ray.direction);
        throughput *= albedo_at(world, hit.spot);
        const float survival =
            min_real(largest3f(throughput) * (depth < 8 ? cache->persistence : 0.9f), 1.0f);
        if (random_next(&random) >= survival)
            break;
        throughput /= survival;
        sum += throughput * sampled_sources(world, surface, &random);
        const float3 next = cosine_direction(random_pair(&random));
        density = next.z * M_1_PI_F;
        /* Field by field, and from a const surface: rusticl 22.3 loses the origin otherwise. */
        ray.origin = surface.position;
        ray.direction = above_face(surface, frame_apply(frame_about(surface.normal), next));
        hit = trace_closest(world, ray);
    }
    return sum;
}

/* Of each quad's rays, this many come with a sample of the sources. Direct light is the smoother
 * part, and a shadow ray costs as much as a gathering ray. */
enum { SOURCE_SAMPLES = 2 };
#define RAYS_PER_SOURCE_SAMPLE ((float)QUAD / SOURCE_SAMPLES)

INLINE bool has_area_lights(const World *world)
{
    return world->info.punctual_count < world->info.light_count;
}

/* The sources that are gathered: use 0 is for area lights and 1 for the glow. */
INLINE Arrival gathered_arrival(const World *world, uint use, float3 position, float3 normal,
                                float2 u, uint *random)
{
    Arrival arrival = use ? arrival_from_glow(world, position, u)
                          : arrival_from_lights(world, world->info.punctual_count, position, normal,
                                                random_pair(random), u);
    arrival.color *= RAYS_PER_SOURCE_SAMPLE;
    arrival.density /= RAYS_PER_SOURCE_SAMPLE;
    return arrival;
}

INLINE Points source_points(Sequence sequence, uint first_sample, uint use)
{
    return sobol_points((sequence.start + first_sample) / (QUAD / SOURCE_SAMPLES),
                        sequence.seed + 1 + use);
}

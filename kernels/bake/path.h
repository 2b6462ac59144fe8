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

/* A point at a triangle's very edge may lie in the plane of the wall that meets it there. */
INLINE float3 backed_off(const World *world, Surface surface, Ray ray, Hit hit)
{
    const float lift = world->triangles[hit.spot.triangle].lift;
    return surface.position -
           ray.direction * lesser(8.0f * lift + 1e-4f * hit.distance, 0.5f * hit.distance);
}

/* The radiance that arrives against a ray, over at most `bounces` reflections. `density` is the
 * ray's own per steradian, where the caller also samples arrival_from_glow, and else INFINITY. */
INLINE float3 path_radiance(const World *world, const Cache *cache, Ray ray, float density,
                            int bounces, uint random)
{
    float3 sum = 0.0f, throughput = 1.0f;
    for (int depth = 0; depth < LONGEST_PATH; depth++) {
        const Hit hit = trace_closest(world, ray);
        if (hit.spot.triangle == NO_TRIANGLE) {
            const SkySample sky = sky_towards(world, ray.direction);
            return sum + throughput * sky.radiance *
                             mis_weight(density, sky.density * world->info.sky_share);
        }
        if (hit.emits)
            sum += throughput * emission_at(world, hit.spot, hit.back) *
                   mis_weight(density, emitter_density(world, hit.spot.triangle, ray.direction,
                                                       hit.distance));
        if (--bounces < 0)
            break;
        const uint cached = cache_read(world, cache, hit, bounces, depth == 0);
        if (cached != NOT_CACHED)
            return sum + throughput * unpack_radiance(cached);

        Surface surface = surface_at(world, hit.spot, hit.back);
        surface.position = backed_off(world, surface, ray, hit);
        throughput *= albedo_at(world, hit.spot);
        const float survival = lesser(strongest(throughput) * (depth < 8 ? 4.0f : 0.9f), 1.0f);
        if (random_next(&random) >= survival)
            break;
        throughput /= survival;
        sum += throughput * sampled_sources(world, surface, &random);
        const float3 next = cosine_direction(random_pair(&random));
        density = next.z * M_1_PI_F;
        ray = (Ray){surface.position,
                    above_face(surface, frame_apply(frame_about(surface.normal), next)), FAR};
    }
    return sum;
}

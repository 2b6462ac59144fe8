/* The path tracer: all surfaces are Lambertian, on both sides. */
#pragma once

#include "bake/cache.h"
#include "trace/emitters.h"
#include "trace/glass.h"

/* Bounds the work. Few paths get here: from depth 8, Russian roulette ends a tenth or more. */
enum { LONGEST_PATH = 24 };

/* Next-event estimation, as irradiance over pi: one light, and one emitter or point of the sky. */
INLINE float3 next_event_estimate(const TraceScene *scene, Interaction surface, uint *random)
{
    float3 sum = 0.0f;
    const GpuLightList lights = lights_for(scene, true);
    if (lights.first < lights.end) {
        const float2 pick = random_pair(random);
        const LightSample sample = sample_lights(scene, lights.first, lights.end, surface.position,
                                                 surface.normal, pick, random_pair(random));
        sum += irradiance_from(scene, &sample, surface.normal);
    }
    if (has_emission(scene)) {
        const LightSample sample = sample_emission(scene, surface.position, random_pair(random));
        sum += irradiance_from(scene, &sample, surface.normal);
    }
    return sum;
}

/* The incoming radiance along a ray that has met `hit`, over at most `bounces` reflections. For
 * MIS, `pdf` is the ray's own per steradian, divided by the number of sample_emission samples that
 * the caller takes per ray: INFINITY if it takes none. */
NOT_INLINED float3 trace_path(const TraceScene *scene, const Cache *cache, const Ray *first_ray,
                              const Hit *first_hit, float pdf, int bounces, uint random)
{
    Ray ray = *first_ray;
    Hit hit = *first_hit;
    float3 sum = 0.0f, throughput = 1.0f;
    for (int depth = 0, layers = 0; depth < LONGEST_PATH && layers <= MOST_GLASS_LAYERS;) {
        if (is_miss(hit))
            return sum + throughput * escaped_radiance(scene, ray.direction, pdf);
        if (hit.emits)
            sum += throughput * emission_at(scene, hit.point, hit.back) *
                   emitter_mis_weight(scene, hit, ray.direction, pdf);
        float passed = 0.0f;
        if (hit.is_glass &&
            passes_glass(scene, hit, ray.direction,
                         bounces > 0 ? largest3f(albedo_at(scene, hit.point)) : 0.0f, &throughput,
                         &random)) {
            passed = hit.distance;
            layers++;
        } else {
            if (--bounces < 0)
                break;
            CachePlace place;
            if (cache_place(scene, cache, hit, bounces, depth == 0, &place) &&
                is_clear_place(cache, place) && *cache_word(cache, place, bounces) != NOT_CACHED)
                return sum + throughput * unpack_radiance(*cache_word(cache, place, bounces));

            const Interaction surface =
                interaction_at_hit(scene, hit, ray.direction, DISTANCE_ERROR);
            throughput *= albedo_at(scene, hit.point);
            const float survival = min_real(
                largest3f(throughput) * (depth++ < 8 ? cache->survival_scale : 0.9f), 1.0f);
            if (random_next(&random) >= survival)
                break;
            throughput /= survival;
            sum += throughput * next_event_estimate(scene, surface, &random);
            const float3 next = cosine_direction(random_pair(&random));
            pdf = next.z * M_1_PI_F;
            /* Field by field, and from a const surface: rusticl 22.3 loses the origin otherwise. */
            ray.origin = surface.position;
            ray.direction =
                mirror_above_face(surface, from_basis(basis_about(surface.normal), next));
        }
        hit = trace_past_glass(scene, ray, passed);
    }
    return sum;
}

/* Light samples per quad of gathering rays. Direct light is the less noisy part, and a shadow ray
 * costs as much as a gathering ray. */
enum { LIGHT_SAMPLES = 2 };
#define RAYS_PER_LIGHT_SAMPLE ((float)QUAD / LIGHT_SAMPLES)

INLINE bool has_area_lights(GpuLightList lights) { return lights.first_area < lights.end; }

/* Kind 0 samples the area lights, and kind 1 the emitters and the sky. */
INLINE LightSample sample_gathered_light(const TraceScene *scene, GpuLightList lights, uint kind,
                                         float3 position, float3 normal, float2 u, uint *random)
{
    LightSample sample = kind ? sample_emission(scene, position, u)
                              : sample_lights(scene, lights.first_area, lights.end, position,
                                              normal, random_pair(random), u);
    sample.color *= RAYS_PER_LIGHT_SAMPLE;
    sample.pdf /= RAYS_PER_LIGHT_SAMPLE;
    return sample;
}

INLINE Points light_points(Sequence sequence, uint first_sample, uint kind)
{
    return sobol_points((sequence.start + first_sample) / (QUAD / LIGHT_SAMPLES),
                        sequence.seed + 1 + kind);
}

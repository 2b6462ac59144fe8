/* Path tracing with next-event estimation and MIS: one sample of each kind of light per vertex. */
#pragma once

#include "reference/scatter.h"
#include "trace/emitters.h"
#include "trace/glass.h"

/* Random numbers for one path. The first pairs are Sobol' points, stratified among the samples of a
 * pixel and its neighbours; later ones would gain little from that. */
typedef struct {
    uint index, seed, pairs, random;
} Sampler;

enum { STRATIFIED_PAIRS = 8 };

NOT_INLINED void draw_pair(Sampler *sampler, float2 *out)
{
    const uint seed = sampler->seed + ++sampler->pairs * 0x9e3779b9u;
    *out = sampler->pairs <= STRATIFIED_PAIRS ? sobol_point(shuffled(sampler->index, seed), seed)
                                              : random_pair(&sampler->random);
}

INLINE float2 next_pair(Sampler *sampler)
{
    float2 pair;
    draw_pair(sampler, &pair);
    return pair;
}

typedef enum { NEE_PUNCTUAL, NEE_AREA, NEE_EMISSION, NEE_KINDS } NeeKind;

/* Rays cannot hit an area light, so there is no MIS, and a sharper lobe would show fireflies. */
#define AREA_LIGHT_ROUGHNESS 0.1f

/* Against the shadow terminator: at grazing angles, shadow rays start from the smooth surface. */
INLINE void offset_at_terminator(const TraceScene *scene, Hit hit, Interaction surface, Ray *ray)
{
    const float grazing = saturate(1.0f - 4.0f * dot3f(surface.face_normal, ray->direction));
    if (hit.back || grazing == 0.0f)
        return;
    const float3 offset = smooth_offset(scene, hit.point) * grazing;
    ray->origin += offset;
    ray->length -= length3f(offset);
}

INLINE float3 direct_light(const TraceScene *scene, Hit hit, Interaction surface, const Bsdf *bsdf,
                           GpuLightList lights, Sampler *sampler)
{
    float3 sum = 0.0f;
#pragma nounroll
    for (int kind = 0; kind < NEE_KINDS; kind++) {
        const bool is_punctual = kind == NEE_PUNCTUAL;
        const uint first = is_punctual ? lights.first : lights.first_area;
        const uint end = is_punctual ? lights.first_area : lights.end;
        if (kind == NEE_EMISSION ? !has_emission(scene) : first == end)
            continue;
        const float2 pick =
            end - first > 1 && kind != NEE_EMISSION ? next_pair(sampler) : (float2)0.0f;
        const float2 u = next_pair(sampler);
        LightSample sample =
            kind == NEE_EMISSION
                ? sample_emission(scene, surface.position, u)
                : sample_lights(scene, first, end, surface.position, bsdf->normal, pick, u);
        if (!(dot3f(sample.direction, bsdf->normal) > 0.0f))
            continue;
        if (is_punctual)
            offset_at_terminator(scene, hit, surface, &sample.ray);
        if (is_punctual && !receives_shadows_at(scene, hit.point))
            sample.ray.length = 0.0f;
        BsdfEval eval;
        bsdf_eval(bsdf, &sample.direction, is_punctual,
                  kind == NEE_AREA ? AREA_LIGHT_ROUGHNESS : 0.0f, &eval);
        sum += sample.color * eval.response * weighted_transmittance(scene, &sample, eval.pdf);
    }
    return sum;
}

/* Path regularisation, since caustics of small lights would be fireflies. No surface counts as
 * smoother than the one before it on the path, or than this after a diffuse bounce. */
#define SMOOTHNESS_AFTER_DIFFUSE 0.45f

/* From this depth on, Russian roulette ends at least a tenth of the paths at each bounce. */
enum { ROULETTE_DEPTH = 8 };

/* About the share of a ray's light that glass scatters or mirrors. */
INLINE float scattered_by_glass(const TraceScene *scene, Hit hit, float3 direction)
{
    const float cosine = dot3f(interaction_at(scene, hit.point, false).normal, direction);
    const float mirrored = glass_fresnel(material_at(scene, hit.point), cosine);
    return largest3f(albedo_at(scene, hit.point)) +
           (scene->info.brdf == BRDF_LAMBERT ? 0.0f : mirrored);
}

/* The radiance from `hit` towards the camera, without what shows through it if it is glass. */
INLINE float3 path_radiance(const TraceScene *scene, Ray ray, Hit hit, uint bounces,
                            Sampler *sampler)
{
    float3 sum = 0.0f, throughput = 1.0f;
    float pdf = INFINITY, smoothest = 1.0f;
    bool is_bounced = false; /* a mirror shows direct light as it is, so only diffusion counts */
    for (uint depth = 0, layers = 0; layers <= MOST_GLASS_LAYERS;) {
        const float3 direction = ray.direction;
        if (hit.emits)
            sum += throughput * emission_at(scene, hit.point, hit.back) *
                   emitter_mis_weight(scene, hit, direction, pdf);
        float passed = 0.0f;
        if (hit.is_glass && depth > 0 &&
            passes_glass(scene, hit, direction,
                         depth > bounces ? 0.0f : scattered_by_glass(scene, hit, direction),
                         &throughput, &sampler->random)) {
            passed = hit.distance;
            layers++;
        } else {
            if (depth > bounces)
                return sum;
            const real3 color = base_color_at(scene, hit.point);
            if (depth == 0 && material_at(scene, hit.point)->unlit)
                return from_real3(color);
            const Interaction surface = interaction_at_hit(scene, hit, direction, 0.0f);
            Reflectance reflectance = reflectance_at(scene, hit.point, color);
            reflectance.smoothness = smoothest = min_real(reflectance.smoothness, smoothest);
            const Bsdf bsdf =
                bsdf_of(reflectance, mapped_normal_at(scene, hit.point, hit.back, surface.normal),
                        -direction, scene->info.brdf, scene->info.profile);
            const float2 u = next_pair(sampler);
            sum += throughput *
                   direct_light(scene, hit, surface, &bsdf, lights_for(scene, is_bounced), sampler);

            const float3 next = bsdf_sample(&bsdf, u);
            BsdfEval eval;
            bsdf_eval(&bsdf, &next, false, 0.0f, &eval);
            pdf = eval.pdf;
            if (!(pdf > 0.0f))
                return sum;
            throughput *= eval.response * (M_1_PI_F / pdf);
            if (u.x >= bsdf.gloss_probability) {
                smoothest = min_real(smoothest, SMOOTHNESS_AFTER_DIFFUSE);
                is_bounced = true;
            }
            const float survival =
                min_real(largest3f(throughput) * (depth < ROULETTE_DEPTH ? 4.0f : 0.9f), 1.0f);
            if (!(survival > 0.0f) || (depth > 0 && random_next(&sampler->random) >= survival))
                return sum;
            throughput /= depth++ > 0 ? survival : 1.0f;
            /* Field by field: rusticl 22.3 loses the origin otherwise. */
            ray.origin = surface.position;
            ray.direction = mirror_above_face(surface, next);
            ray.length = FAR;
        }
        hit = trace_past_glass(scene, ray, passed);
        if (is_miss(hit))
            return sum + throughput * escaped_radiance(scene, ray.direction, pdf);
    }
    return sum;
}

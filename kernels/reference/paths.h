/* Paths from the camera, lit at each surface by one sample of each kind of source. */
#pragma once

#include "bake/sources.h"
#include "reference/materials.h"
#include "reference/scatter.h"

/* Numbers for one path. Its first few are stratified among the samples of a pixel and of its
 * neighbours; later ones would gain little. */
typedef struct {
    uint index, seed, uses, random;
} Sampler;

enum { STRATIFIED_USES = 8 };

NOT_INLINED void draw_pair(Sampler *sampler, float2 *out)
{
    const uint seed = sampler->seed + ++sampler->uses * 0x9e3779b9u;
    *out = sampler->uses <= STRATIFIED_USES ? sobol_point(shuffled(sampler->index, seed), seed)
                                            : random_pair(&sampler->random);
}

INLINE float2 next_pair(Sampler *sampler)
{
    float2 pair;
    draw_pair(sampler, &pair);
    return pair;
}

typedef enum { SOURCE_PUNCTUAL, SOURCE_AREA, SOURCE_GLOW, SOURCE_KINDS } SourceKind;

/* Rays cannot meet an area light, so in a sharper lobe than this it would show as specks. */
#define AREA_LIGHT_ROUGHNESS 0.1f

/* Where light grazes a faceted curve, the shadow ray starts from the curve itself. */
INLINE void clear_facets(const World *world, Hit hit, Surface surface, Ray *ray)
{
    const float grazing = saturate(1.0f - 4.0f * dot3f(surface.face_normal, ray->direction));
    if (hit.back || grazing == 0.0f)
        return;
    const float3 offset = smooth_offset(world, hit.spot) * grazing;
    ray->origin += offset;
    ray->length -= length3f(offset);
}

INLINE float3 direct_light(const World *world, Hit hit, Surface surface, const Scatterer *scatterer,
                           Sampler *sampler)
{
    const uint punctual_count = world->info.punctual_count;
    float3 sum = 0.0f;
#pragma nounroll
    for (int kind = 0; kind < SOURCE_KINDS; kind++) {
        const bool is_punctual = kind == SOURCE_PUNCTUAL;
        const uint first = is_punctual ? 0 : punctual_count;
        World among = *world;
        if (is_punctual)
            among.info.light_count = punctual_count;
        if (kind == SOURCE_GLOW ? !has_glow(world) : first == among.info.light_count)
            continue;
        const float2 pick = among.info.light_count - first > 1 && kind != SOURCE_GLOW
                                ? next_pair(sampler)
                                : (float2)0.0f;
        const float2 u = next_pair(sampler);
        Arrival arrival = kind == SOURCE_GLOW ? arrival_from_glow(world, surface.position, u)
                                              : arrival_from_lights(&among, first, surface.position,
                                                                    scatterer->normal, pick, u);
        if (!(dot3f(arrival.direction, scatterer->normal) > 0.0f))
            continue;
        if (is_punctual)
            clear_facets(world, hit, surface, &arrival.ray);
        if (is_punctual && !world->paints[hit.spot.triangle].receives_shadows)
            arrival.ray.length = 0.0f;
        Scattering scattering;
        scatter(scatterer, &arrival.direction, is_punctual,
                kind == SOURCE_AREA ? AREA_LIGHT_ROUGHNESS : 0.0f, &scattering);
        sum += arrival.color * scattering.response *
               weighed_transmittance(world, &arrival, scattering.density);
    }
    return sum;
}

/* A point at a triangle's very edge may lie in the plane of the wall that meets it there. */
INLINE Surface surface_before(const World *world, Hit hit, float3 direction)
{
    const Surface met = surface_at(world, hit.spot, hit.back);
    const float retreat =
        min_real(8.0f * world->triangles[hit.spot.triangle].lift, 0.5f * hit.distance);
    return (Surface){met.position - direction * retreat, met.normal, met.face_normal};
}

/* Caustics of small lights would be specks at any number of samples. So no surface counts as
 * smoother than the one before it on the path, or than this after a diffuse bounce. */
#define SMOOTHNESS_AFTER_DIFFUSE 0.45f

/* Beyond this, no path is sure to go on. */
enum { SAFE_DEPTH = 8 };

/* The light that leaves `hit` against the camera's ray. */
INLINE float3 path_radiance(const World *world, float3 direction, Hit hit, uint bounces,
                            Sampler *sampler)
{
    float3 sum = 0.0f, throughput = 1.0f;
    float density = INFINITY, smoothest = 1.0f;
    for (uint depth = 0;; depth++) {
        if (hit.emits)
            sum += throughput * emission_at(world, hit.spot, hit.back) *
                   mis_weight(density,
                              emitter_density(world, hit.spot.triangle, direction, hit.distance));
        if (depth > bounces)
            return sum;
        const float3 color = base_color(world, hit.spot);
        if (depth == 0 && material_at(world, hit.spot)->unlit)
            return color;
        const Surface surface = surface_before(world, hit, direction);
        Reflectance reflectance = reflectance_of(world, hit.spot, color);
        reflectance.smoothness = smoothest = min_real(reflectance.smoothness, smoothest);
        const Scatterer scatterer =
            scatterer_of(reflectance, shading_normal(world, hit, surface.normal), -direction,
                         world->info.brdf, world->info.profile);
        const float2 u = next_pair(sampler);
        sum += throughput * direct_light(world, hit, surface, &scatterer, sampler);

        const float3 next = scatter_direction(&scatterer, u);
        Scattering scattering;
        scatter(&scatterer, &next, false, 0.0f, &scattering);
        density = scattering.density;
        if (!(density > 0.0f))
            return sum;
        throughput *= scattering.response * (M_1_PI_F / density);
        if (u.x >= scatterer.gloss_chance)
            smoothest = min_real(smoothest, SMOOTHNESS_AFTER_DIFFUSE);
        const float survival =
            min_real(largest3f(throughput) * (depth < SAFE_DEPTH ? 4.0f : 0.9f), 1.0f);
        if (depth > 0 && random_next(&sampler->random) >= survival)
            return sum;
        throughput /= depth > 0 ? survival : 1.0f;

        direction = above_face(surface, next);
        hit = trace_closest(world, (Ray){surface.position, direction, FAR});
        if (hit.spot.triangle == NO_TRIANGLE) {
            const SkySample sky = sky_towards(world, direction);
            return sum + throughput * sky.radiance *
                             mis_weight(density, sky.density * world->info.sky_share);
        }
    }
}

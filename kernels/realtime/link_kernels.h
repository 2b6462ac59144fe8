/* Traces each receiver's rays once: to the surfels that it sees, and to the keyed sources. */
#pragma once

#include "lighting/harmonics.h"
#include "realtime/nearest.h"
#include "realtime/probe_rays.h"
#include "trace/emitters.h"

enum { SEED_LINKS = 0x40000000, SEED_SOURCES = 0x50000000 };

/* For Search. The turn cost is low, so a surfel that faces another way is a last resort. */
#define SURFEL_TURN_COST 4.0f
#define NEAR_SURFEL 6.0f
#define FARTHEST_SURFEL 20.0f

INLINE bool is_probe(Interaction surface) { return dot3f(surface.normal, surface.normal) == 0.0f; }

INLINE Sequence sequence_of_point(__global const GpuPoint *point, uint width, uint rays, uint seed)
{
    return sequence_of_texel((int2)(point->texel % width, point->texel / width), lowest_bit(rays),
                             seed);
}

INLINE float3 gathering_direction(Interaction surface, float2 u)
{
    return mirror_above_face(surface, from_basis(basis_about(surface.normal), cosine_direction(u)));
}

/* The nearest surfel that is connected to the hit, so that no light is read through a wall. */
INLINE uint surfel_at_hit(const TraceScene *scene, const Grid *grid,
                          __global const GpuPoint *surfels, float size, Hit hit, float3 direction,
                          uint none)
{
    const Interaction met = interaction_at_hit(scene, hit, direction, DISTANCE_ERROR);
#pragma nounroll
    for (int is_wide = 0; is_wide < 2; is_wide++) {
        const Search search = {is_wide ? 4 : 2, is_wide ? 6 : 2, SURFEL_TURN_COST,
                               is_wide ? FARTHEST_SURFEL : NEAR_SURFEL};
        Nearest nearest;
        find_nearest(grid, met.position, hit.back ? -met.normal : met.normal, size, search,
                     &nearest);
#pragma nounroll
        for (uint i = 0; i < nearest.count; i++)
            if (are_connected(scene, &met, &surfels[nearest.points[i] + hit.back]))
                return nearest.points[i] + hit.back;
    }
    return none;
}

/* A link has no colour, so it passes glass by chance, as often as the channels do on average. */
INLINE Hit trace_link(const TraceScene *scene, Ray ray, uint random)
{
    float passed = 0.0f;
    for (uint layers = 0;; layers++) {
        const Hit hit = trace_past_glass(scene, ray, passed);
        if (!hit.is_glass || layers == MOST_GLASS_LAYERS ||
            random_next(&random) >= mean3f(transmittance_at(scene, hit.point, ray.direction)))
            return hit;
        passed = hit.distance;
    }
}

/* An item is one ray. `width` is that of the picture in which the receivers' texels lie. */
__kernel void trace_links(uint first, uint end, PARAMETERS(TRACE_ARGUMENTS),
                          PARAMETERS(GRID_ARGUMENTS), GpuReceivers receivers,
                          __global const GpuPoint *points, uint width,
                          __global const float4 *probe_rays, __global const GpuPoint *surfels,
                          uint surfel_count, __global const float *sizes, __global uint *links)
{
    const uint item = first + get_global_id(0);
    if (item >= end)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const Grid grid = FROM_PARAMETERS(GRID_ARGUMENTS);
    const uint receiver = item / receivers.rays, number = item % receivers.rays;
    const Interaction surface = surface_of_point(&points[receiver]);
    const Sequence sequence =
        sequence_of_point(&points[receiver], width, receivers.rays, SEED_LINKS);
    const float3 direction =
        is_probe(surface)
            ? probe_rays[number].xyz * probe_mirror(receiver)
            : gathering_direction(surface, sobol_point(sequence.start + number, sequence.seed));
    const float length = is_probe(surface) && points[receiver].buried ? 0.0f : FAR;
    const Hit hit =
        trace_link(&scene, (Ray){surface.position, direction, length}, mix_pair(item, SEED_LINKS));
    links[receivers.first_link + item] =
        is_miss(hit) ? surfel_count
                     : surfel_at_hit(&scene, &grid, surfels, sizes[primitive_of(&scene, hit.point)],
                                     hit, direction, surfel_count);
}

/* One sample of a source's direct light. The sky, if it is a source, is number 0. */
typedef struct {
    float3 color, direction; /* times the cosine, the colour is irradiance over pi */
    uint source;
} SourceSample;

INLINE float gathering_pdf(Interaction surface, float3 direction)
{
    return (is_probe(surface) ? 0.25f : dot3f(direction, surface.normal)) * M_1_PI_F;
}

/* The first hit that is not glass, or else glass that emits and lies beyond `least`. */
INLINE Hit trace_source(const TraceScene *scene, Ray ray, float least, float3 *tint)
{
    float passed = 0.0f;
    for (uint layers = 0;; layers++) {
        const Hit hit = trace_past_glass(scene, ray, passed);
        if (!hit.is_glass || layers == MOST_GLASS_LAYERS || (hit.emits && hit.distance >= least))
            return hit;
        *tint *= transmittance_at(scene, hit.point, ray.direction);
        passed = hit.distance;
    }
}

/* MIS between cosine sampling and next-event estimation. A light sample counts only if its ray ends
 * where it was aimed, within a margin for rounding. */
INLINE SourceSample sample_source(const TraceScene *scene, __global const uint *source_of_material,
                                  Interaction surface, float2 u, bool is_nee)
{
    LightSample light = {0};
    if (is_nee)
        light = sample_emission(scene, surface.position, u);
    const float3 direction = is_nee              ? light.ray.direction
                             : is_probe(surface) ? sphere_direction(u)
                                                 : gathering_direction(surface, u);
    const float pdf = gathering_pdf(surface, direction);
    SourceSample sample = {0.0f, direction, 0};
    if (!(pdf > 0.0f) || (is_nee && !(light.pdf > 0.0f)))
        return sample;
    float3 tint = 1.0f;
    const Hit hit = trace_source(scene, (Ray){surface.position, direction, FAR},
                                 0.999f * light.ray.length, &tint);
    float light_pdf = 0.0f;
    if (is_miss(hit)) {
        const SkySample sky = sky_lookup(scene, direction);
        sample.color = is_nee && light.ray.length < FAR ? 0.0f : sky.radiance;
        light_pdf = sky.pdf * scene->info.sky_probability;
    } else if (hit.emits && hit.distance >= 0.999f * light.ray.length &&
               (!is_nee || hit.distance <= 1.01f * light.ray.length)) {
        sample.color = emission_at(scene, hit.point, hit.back);
        sample.source = source_of_material[material_index_at(scene, hit.point)];
        light_pdf = emitter_pdf(scene, hit.point, direction, hit.distance);
    }
    sample.color *= tint;
    sample.color *= M_1_PI_F * (is_nee ? mis_weight(light.pdf, pdf) / light.pdf
                                       : mis_weight(pdf, light_pdf) / pdf);
    return sample;
}

/* Adds SOURCE_BATCH of `samples` to each receiver. A probe has nine harmonics per source. */
__kernel void trace_sources(uint first, uint end, PARAMETERS(TRACE_ARGUMENTS),
                            GpuReceivers receivers, __global const GpuPoint *points, uint width,
                            uint first_sample, uint samples, uint source_count,
                            __global const uint *source_of_material, __global float *sums)
{
    const uint item = first + get_global_id(0);
    if (item >= end)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const Interaction surface = surface_of_point(&points[item]);
    const Sequence sequence = sequence_of_point(&points[item], width, samples, SEED_SOURCES);
    const uint terms = is_probe(surface) ? SH_TERMS : 1;
#pragma nounroll
    for (uint i = 0; i < SOURCE_BATCH * (1u + has_emission(&scene)); i++) {
        const float2 u = sobol_point(sequence.start + first_sample + i % SOURCE_BATCH,
                                     sequence.seed + i / SOURCE_BATCH);
        const SourceSample sample =
            sample_source(&scene, source_of_material, surface, u, i >= SOURCE_BATCH);
        /* NaN fails this test too. */
        if (!(largest3f(sample.color) > 0.0f && mean3f(sample.color) < 1e18f))
            continue;
        float weights[SH_TERMS] = {dot3f(sample.direction, surface.normal)};
        if (is_probe(surface))
            sh_project(SPREAD3(sample.direction), weights);
        const uint start = receivers.first_direct + (item * source_count + sample.source) * terms;
        for (uint k = 0; k < terms; k++)
            vstore3(vload3(start + k, sums) + sample.color * (weights[k] / samples), start + k,
                    sums);
    }
}

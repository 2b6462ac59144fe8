/* Traces each receiver's rays once: to the surfels that it sees, and to the keyed sources. */
#pragma once

#include "lighting/harmonics.h"
#include "realtime/nearby.h"
#include "realtime/probe_rays.h"
#include "trace/emitters.h"

enum { PURPOSE_LINKS = 0x40000000, PURPOSE_GLOW = 0x50000000 };

/* A surfel that faces another way still serves where there is no better. */
#define SURFEL_TURN_COST 4.0f
#define NEAR_SURFEL 6.0f
#define FARTHEST_SURFEL 20.0f

INLINE bool is_probe(Interaction surface) { return dot3f(surface.normal, surface.normal) == 0.0f; }

INLINE Sequence sequence_of_point(__global const GpuPoint *point, uint width, uint rays,
                                  uint purpose)
{
    return sequence_of_texel((int2)(point->texel % width, point->texel / width), lowest_bit(rays),
                             purpose);
}

INLINE float3 gathering_direction(Interaction surface, float2 u)
{
    return mirror_above_face(surface, from_basis(basis_about(surface.normal), cosine_direction(u)));
}

/* The nearest one that open space joins to the hit, so that no light is read through a wall. */
INLINE uint surfel_met(const TraceScene *scene, const Grid *grid, __global const GpuPoint *surfels,
                       float size, Hit hit, float3 direction, uint none)
{
    const Interaction met = interaction_at_hit(scene, hit, direction, DISTANCE_ERROR);
#pragma nounroll
    for (int is_wide = 0; is_wide < 2; is_wide++) {
        const Search search = {is_wide ? 4 : 2, is_wide ? 6 : 2, SURFEL_TURN_COST,
                               is_wide ? FARTHEST_SURFEL : NEAR_SURFEL};
        Nearby nearby;
        find_nearby(grid, met.position, hit.back ? -met.normal : met.normal, size, search, &nearby);
#pragma nounroll
        for (uint i = 0; i < nearby.count; i++)
            if (are_joined(scene, &met, &surfels[nearby.points[i] + hit.back]))
                return nearby.points[i] + hit.back;
    }
    return none;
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
        sequence_of_point(&points[receiver], width, receivers.rays, PURPOSE_LINKS);
    const float3 direction =
        is_probe(surface)
            ? probe_rays[number].xyz * probe_mirror(receiver)
            : gathering_direction(surface, sobol_point(sequence.start + number, sequence.seed));
    const float length = is_probe(surface) && points[receiver].buried ? 0.0f : FAR;
    const Hit hit = trace_closest(&scene, (Ray){surface.position, direction, length});
    links[receivers.first_link + item] =
        is_miss(hit) ? surfel_count
                     : surfel_met(&scene, &grid, surfels, sizes[primitive_of(&scene, hit.point)],
                                  hit, direction, surfel_count);
}

/* One sample of the light straight from a source. The sky, if it is one, is source 0. */
typedef struct {
    float3 color, direction; /* times the cosine, the colour is irradiance over pi */
    uint source;
} Glow;

INLINE float gathering_pdf(Interaction surface, float3 direction)
{
    return (is_probe(surface) ? 0.25f : dot3f(direction, surface.normal)) * M_1_PI_F;
}

/* Either picks a direction as a gathering ray does, or aims at a source; the two are weighed
 * against each other. An aimed ray counts only if it gets to where it was aimed. */
INLINE Glow sample_glow(const TraceScene *scene, __global const uint *source_of_material,
                        Interaction surface, float2 u, bool aims)
{
    LightSample aim = {0};
    if (aims)
        aim = sample_emission(scene, surface.position, u);
    const float3 direction = aims                ? aim.ray.direction
                             : is_probe(surface) ? sphere_direction(u)
                                                 : gathering_direction(surface, u);
    const float gathering = gathering_pdf(surface, direction);
    Glow glow = {0.0f, direction, 0};
    if (!(gathering > 0.0f) || (aims && !(aim.pdf > 0.0f)))
        return glow;
    const Hit hit = trace_closest(scene, (Ray){surface.position, direction, FAR});
    float aimed = 0.0f;
    if (is_miss(hit)) {
        const SkySample sky = sky_lookup(scene, direction);
        glow.color = aims && aim.ray.length < FAR ? 0.0f : sky.radiance;
        aimed = sky.pdf * scene->info.sky_probability;
    } else if (hit.emits && hit.distance >= 0.999f * aim.ray.length &&
               (!aims || hit.distance <= 1.01f * aim.ray.length)) {
        glow.color = emission_at(scene, hit.point, hit.back);
        glow.source = source_of_material[material_index_at(scene, hit.point)];
        aimed = emitter_pdf(scene, hit.point, direction, hit.distance);
    }
    glow.color *= M_1_PI_F * (aims ? mis_weight(aim.pdf, gathering) / aim.pdf
                                   : mis_weight(gathering, aimed) / gathering);
    return glow;
}

/* Adds GLOW_BATCH of `samples` to each receiver. A probe's glow is nine harmonics per source. */
__kernel void trace_glow(uint first, uint end, PARAMETERS(TRACE_ARGUMENTS), GpuReceivers receivers,
                         __global const GpuPoint *points, uint width, uint first_sample,
                         uint samples, uint source_count, __global const uint *source_of_material,
                         __global float *glows)
{
    const uint item = first + get_global_id(0);
    if (item >= end)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const Interaction surface = surface_of_point(&points[item]);
    const Sequence sequence = sequence_of_point(&points[item], width, samples, PURPOSE_GLOW);
    const uint terms = is_probe(surface) ? SH_TERMS : 1;
#pragma nounroll
    for (uint i = 0; i < GLOW_BATCH * (1u + has_emission(&scene)); i++) {
        const float2 u = sobol_point(sequence.start + first_sample + i % GLOW_BATCH,
                                     sequence.seed + i / GLOW_BATCH);
        const Glow glow = sample_glow(&scene, source_of_material, surface, u, i >= GLOW_BATCH);
        /* NaN fails this test too. */
        if (!(largest3f(glow.color) > 0.0f && mean3f(glow.color) < 1e18f))
            continue;
        float weights[SH_TERMS] = {dot3f(glow.direction, surface.normal)};
        if (is_probe(surface))
            sh_project(SPREAD3(glow.direction), weights);
        const uint start = receivers.first_glow + (item * source_count + glow.source) * terms;
        for (uint k = 0; k < terms; k++)
            vstore3(vload3(start + k, glows) + glow.color * (weights[k] / samples), start + k,
                    glows);
    }
}

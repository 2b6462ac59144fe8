/* A frame's work: light the surfels, bounce among them, and gather at sites and probes. */
#pragma once

#include "lighting/harmonics.h"
#include "realtime/gpu_transport.h"
#include "realtime/probe_rays.h"
#include "realtime/sources.h"
#include "trace/lights.h"

/* The prefetch distance: links are read in order, and are too many for any cache. */
enum { LINKS_AHEAD = 512 };

/* The square in w lets a site estimate its variance. */
INLINE float4 as_radiance(float3 color) { return (float4)(color, square(mean3f(color))); }

/* At a colour of 1. Averages four points, so that a near light or a cone's edge is not missed. */
INLINE float3 mean_irradiance(const TraceScene *scene, __global const GpuLight *light,
                              __global const GpuSurfel *surfel)
{
    const float3 position = FLOAT3(surfel->position), normal = FLOAT3(surfel->normal);
    if (light->type == LIGHT_DIRECTIONAL)
        return -dot3f(FLOAT3(light->direction), normal) *
               pattern_at(scene, light, position, surfel->side);
    const float3 offset = FLOAT3(light->position) - position;
    if (dot3f(offset, normal) <= 0.0f ||
        square(max_real(length3f(offset) - surfel->side, 0.0f)) * light->inverse_range_squared >
            1.0f)
        return 0.0f;
    const Basis basis = basis_about(normal);
    float3 sum = 0.0f;
#pragma nounroll
    for (int i = 0; i < 4; i++) {
        const float3 step = (i & 1 ? basis.x : -basis.x) + (i & 2 ? basis.y : -basis.y);
        const float3 quarter = position + step * (0.25f * surfel->side);
        const LightArrival sample = light_arrival(light, SPREAD3(quarter));
        sum += sample.attenuation * dot3f(from_real3(sample.to_light), normal) *
               pattern_at(scene, light, quarter, 0.5f * surfel->side);
    }
    return 0.25f * sum;
}

/* The radiance of the first bounce. The scene's lights are the realtime ones. */
__kernel void light_surfels(PARAMETERS(TRACE_ARGUMENTS), GpuReceivers receivers,
                            __global const GpuSurfel *surfels, PARAMETERS(SOURCE_ARGUMENTS),
                            __global float4 *radiances)
{
    const uint item = get_global_id(0);
    if (item >= receivers.count)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const Sources sources = FROM_PARAMETERS(SOURCE_ARGUMENTS);
    __global const GpuSurfel *surfel = &surfels[item];
    float3 sum = source_light(&sources, receivers.first_direct + item * sources.count, 1);
    const GpuLightList lights = lights_for(&scene, true);
    for (uint i = 0; i < lights.end - lights.first; i++) {
        __global const GpuLight *light = &scene.lights[lights.first + i];
        const float3 irradiance = mean_irradiance(&scene, light, surfel);
        if (!(largest3f(irradiance) > 0.0f))
            continue;
        uint random = mix_pair(item, i);
        const LightSample sample =
            sample_punctual_light(light, FLOAT3(surfel->position), random_pair(&random));
        sum += FLOAT3(light->color) * irradiance *
               (light->shadows == SHADOWS_NONE ? 1.0f : shadow_transmittance(&scene, &sample));
    }
    radiances[item] = as_radiance(fmin(sum, BRIGHTEST) * FLOAT3(surfel->albedo));
}

/* Irradiance over pi, from the first `rays` links. Four at a time, so that their loads overlap. */
INLINE float4 gathered(GpuReceivers receivers, uint item, uint rays, __global const uint *links,
                       __global const float4 *radiances)
{
    links += receivers.first_link + item * receivers.rays;
    float4 sum = 0.0f;
    for (__global const uint *end = links + rays; links < end; links += 4) {
        prefetch_line(links + LINKS_AHEAD);
        sum += (radiances[links[0]] + radiances[links[1]]) +
               (radiances[links[2]] + radiances[links[3]]);
    }
    return sum * (1.0f / rays);
}

__kernel void bounce_surfels(GpuReceivers receivers, uint rays, __global const uint *links,
                             __global const GpuSurfel *surfels, __global const float4 *first_bounce,
                             __global const float4 *before, __global float4 *after)
{
    const uint item = get_global_id(0);
    if (item < receivers.count)
        after[item] = as_radiance(first_bounce[item].xyz +
                                  FLOAT3(surfels[item].albedo) *
                                      gathered(receivers, item, rays, links, before).xyz);
}

/* A texel holds its light, and the variance of that. */
__kernel void gather_sites(GpuReceivers receivers, __global const uint *links,
                           __global const GpuSite *sites, __global const float4 *radiances,
                           __global float4 *texels)
{
    const uint item = get_global_id(0);
    if (item >= receivers.count)
        return;
    const float4 mean = IS_WALLED_IN(&sites[item])
                            ? (float4)0.0f
                            : gathered(receivers, item, receivers.rays, links, radiances);
    const float spread = max_real(mean.w - square(mean3f(mean.xyz)), 0.0f);
    texels[sites[item].texel] = (float4)(mean.xyz, spread / receivers.rays);
}

/* Each ray's weights in harmonics 1 to 8, for all probes. Harmonic 0 is the mean radiance. */
__kernel void project_probe_rays(uint count, __global const float4 *probe_rays,
                                 __global float8 *ray_weights)
{
    const uint item = get_global_id(0);
    if (item >= count)
        return;
    float weights[SH_TERMS];
    sh_project(SPREAD3(probe_rays[item]), weights);
    ray_weights[item] = vload8(0, weights + 1) / weights[0];
}

/* Nine colours for each of the probes that `numbers` lists. */
__kernel void relight_probes(uint count, __global const uint *numbers, GpuReceivers receivers,
                             __global const uint *links, __global const float8 *ray_weights,
                             PARAMETERS(SOURCE_ARGUMENTS), __global const float4 *radiances,
                             __global float *harmonics)
{
    const uint item = get_global_id(0);
    if (item >= count)
        return;
    const Sources sources = FROM_PARAMETERS(SOURCE_ARGUMENTS);
    const uint probe = numbers[item];
    links += receivers.first_link + probe * receivers.rays;
    float4 sum = 0.0f;
    float8 reds = 0.0f, greens = 0.0f, blues = 0.0f;
    for (uint i = 0; i < receivers.rays; i++) {
        const float4 radiance = radiances[links[i]];
        sum += radiance;
        reds += ray_weights[i] * radiance.x;
        greens += ray_weights[i] * radiance.y;
        blues += ray_weights[i] * radiance.z;
    }
    float sums[3][SH_TERMS] = {{sum.x}, {sum.y}, {sum.z}};
    vstore8(reds, 0, sums[0] + 1);
    vstore8(greens, 0, sums[1] + 1);
    vstore8(blues, 0, sums[2] + 1);
    /* Mirroring the rays only changes the sign of some terms. */
    const float3 m = probe_mirror(probe);
    const float signs[SH_TERMS] = {1.0f,      m.y,  m.z,       m.x, m.x * m.y,
                                   m.y * m.z, 1.0f, m.x * m.z, 1.0f};
    const uint first_direct = receivers.first_direct + probe * sources.count * SH_TERMS;
#pragma unroll
    for (int k = 0; k < SH_TERMS; k++)
        vstore3((float3)(sums[0][k], sums[1][k], sums[2][k]) * (signs[k] / receivers.rays) +
                    source_light(&sources, first_direct + k, SH_TERMS),
                item * SH_TERMS + k, harmonics);
}

/* A frame's work: light the surfels, bounce among them, and gather at sites and probes. */
#pragma once

#include "bake/sources.h"
#include "lighting/harmonics.h"
#include "realtime/gpu_transport.h"
#include "realtime/probe_rays.h"

#define GLOW_PARAMETERS                                                                            \
    __global const float *glows, __global const float *source_colors, uint source_count
#define GLOW_ARGUMENTS glows, source_colors, source_count

/* No frame can show more, and sums of it stay finite. */
#define BRIGHTEST 1e12f

INLINE float3 glow_at(GLOW_PARAMETERS, uint start, uint stride)
{
    float3 sum = 0.0f;
    for (uint i = 0; i < source_count; i++)
        sum += vload3(start + i * stride, glows) * vload3(i, source_colors);
    return sum;
}

/* The mean over four quarters of the surfel, so that a near light or a cone's edge is not missed.
 */
INLINE float mean_exposure(__global const GpuLight *light, __global const GpuSurfel *surfel)
{
    const float3 position = FLOAT3(surfel->position), normal = FLOAT3(surfel->normal);
    if (light->type == LIGHT_DIRECTIONAL)
        return -inner(FLOAT3(light->direction), normal);
    const float3 offset = FLOAT3(light->position) - position;
    if (inner(offset, normal) <= 0.0f ||
        square(greater(norm(offset) - surfel->side, 0.0f)) * light->inverse_range_squared > 1.0f)
        return 0.0f;
    const Frame frame = frame_about(normal);
    float sum = 0.0f;
#pragma nounroll
    for (int i = 0; i < 4; i++) {
        const float3 step = (i & 1 ? frame.x : -frame.x) + (i & 2 ? frame.y : -frame.y);
        const float3 quarter = position + step * (0.25f * surfel->side);
        const LightArrival arrival = light_arrival(light, SPREAD3(quarter));
        sum += arrival.attenuation * inner(from_real3(arrival.to_light), normal);
    }
    return 0.25f * sum;
}

/* The radiance of the first bounce. The world's lights are the realtime ones. */
__kernel void light_surfels(WORLD_PARAMETERS, GpuReceivers receivers,
                            __global const GpuSurfel *surfels, GLOW_PARAMETERS,
                            __global float4 *radiances)
{
    const uint item = get_global_id(0);
    if (item >= receivers.count)
        return;
    const World world = WORLD_FROM_PARAMETERS;
    __global const GpuSurfel *surfel = &surfels[item];
    float3 sum = glow_at(GLOW_ARGUMENTS, receivers.first_glow + item * source_count, 1);
    uint random = mix_bits(item);
    const float2 u = random_pair(&random);
    for (uint i = 0; i < world.info.light_count; i++) {
        __global const GpuLight *light = &world.lights[i];
        const float exposure = mean_exposure(light, surfel);
        if (!(exposure > 0.0f))
            continue;
        const Arrival arrival = punctual_arrival(light, FLOAT3(surfel->position), u);
        sum += FLOAT3(light->color) * exposure *
               (light->shadows == SHADOWS_NONE ? 1.0f : arrival_transmittance(&world, &arrival));
    }
    radiances[item] = (float4)(fmin(sum, BRIGHTEST) * FLOAT3(surfel->albedo), 0.0f);
}

/* Irradiance over pi. The rays come in fours, whose loads can overlap. */
INLINE float4 gathered(GpuReceivers receivers, uint item, __global const uint *links,
                       __global const float4 *radiances)
{
    links += receivers.first_link + item * receivers.rays;
    float4 sum = 0.0f;
    for (uint i = 0; i < receivers.rays; i += 4)
        sum += (radiances[links[i]] + radiances[links[i + 1]]) +
               (radiances[links[i + 2]] + radiances[links[i + 3]]);
    return sum * (1.0f / receivers.rays);
}

__kernel void bounce_surfels(GpuReceivers receivers, __global const uint *links,
                             __global const GpuSurfel *surfels, __global const float4 *first_bounce,
                             __global const float4 *before, __global float4 *after)
{
    const uint item = get_global_id(0);
    if (item < receivers.count)
        after[item] = first_bounce[item] + (float4)(FLOAT3(surfels[item].albedo), 0.0f) *
                                               gathered(receivers, item, links, before);
}

__kernel void gather_sites(GpuReceivers receivers, __global const uint *links,
                           __global const GpuSite *sites, __global const float4 *radiances,
                           __global float4 *texels)
{
    const uint item = get_global_id(0);
    if (item < receivers.count)
        texels[sites[item].texel] = gathered(receivers, item, links, radiances);
}

/* Adds the glow afterwards: it has less noise than gathered light, and more detail. */
__kernel void smooth_sites(GpuReceivers receivers, __global const GpuSite *sites, GLOW_PARAMETERS,
                           __global const float4 *before, __global float4 *after)
{
    const uint item = get_global_id(0);
    if (item >= receivers.count)
        return;
    float3 sum = 0.0f;
    float total = 0.0f;
    for (int i = 0; i < SITE_NEIGHBOURS; i++) {
        const uint neighbour = sites[item].neighbours[i];
        const float weight = (float)(int)(neighbour >> 24);
        sum += before[neighbour & NEIGHBOUR_TEXEL].xyz * weight;
        total += weight;
    }
    const float3 glow = glow_at(GLOW_ARGUMENTS, receivers.first_glow + item * source_count, 1);
    after[sites[item].texel] = (float4)(sum / greater(total, 1.0f) + fmin(glow, BRIGHTEST), 0.0f);
}

/* From 0 where one light is under a quarter of the other, to 1 from about three fifths. By degrees,
 * or the change would show in a sequence. */
INLINE float likeness(float dark, float bright)
{
    return bright > 0.0f ? saturate(3.0f * dark / bright - 0.75f) : 1.0f;
}

/* Both sides of a wall read the texels beside it, which matters where their light differs. */
__kernel void mend_sites(uint count, __global const GpuSite *sites, int width, int height,
                         __global const float4 *before, __global float4 *after)
{
    const uint item = get_global_id(0);
    if (item >= count)
        return;
    __global const GpuSite *site = &sites[item];
    const float3 own = before[site->texel].xyz;
    const float level = channel_mean(own);
    float3 darkest = own;
    float brightest = level;
    for (uint rivals = site->rivals; rivals; rivals &= rivals - 1) {
        const int i = lowest_bit(rivals),
                  texel = (int)site->texel + (i / 3 - 1) * width + i % 3 - 1;
        const float3 rival = before[clamp(texel, 0, width * height - 1)].xyz;
        darkest = channel_mean(rival) < channel_mean(darkest) ? rival : darkest;
        brightest = greater(channel_mean(rival), brightest);
    }
    const float kept = likeness(channel_mean(darkest), level);
    /* A texel inside a wall holds the mean of both sides, so it is they that are compared. */
    const float trust = likeness(channel_mean(darkest), brightest);
    after[site->texel] =
        (float4)(darkest + (own - darkest) * kept, trust < 1.0f ? item + 1.0f : 0.0f);
    if (!(trust < 1.0f))
        return;
    __global GpuWallTexel *wall =
        (__global GpuWallTexel *)(after + PADDED_TEXELS(width, height)) + item + 1;
    vstore3(own, 0, wall->light);
    wall->trust = trust;
    for (int i = 0; i < SIGHT_WORDS; i++)
        wall->sight[i] = site->sight[i];
}

/* Nine colours per probe. */
__kernel void relight_probes(GpuReceivers receivers, __global const uint *links,
                             __global const float4 *probe_rays, GLOW_PARAMETERS,
                             __global const float4 *radiances, __global float *harmonics)
{
    const uint item = get_global_id(0);
    if (item >= receivers.count)
        return;
    links += receivers.first_link + item * receivers.rays;
    float4 sums[SH_TERMS] = {0.0f};
    for (uint i = 0; i < receivers.rays; i++) {
        const float4 radiance = radiances[links[i]];
        float weights[SH_TERMS];
        sh_project(SPREAD3(probe_rays[i]), weights);
#pragma unroll
        for (int k = 0; k < SH_TERMS; k++)
            sums[k] += radiance * weights[k];
    }
    /* Mirroring the rays only changes the sign of some terms. */
    const float3 m = probe_mirror(item);
    const float signs[SH_TERMS] = {1.0f,      m.y,  m.z,       m.x, m.x * m.y,
                                   m.y * m.z, 1.0f, m.x * m.z, 1.0f};
    const uint first_glow = receivers.first_glow + item * source_count * SH_TERMS;
#pragma unroll
    for (int k = 0; k < SH_TERMS; k++)
        vstore3(sums[k].xyz * (signs[k] * 4.0f / receivers.rays) +
                    glow_at(GLOW_ARGUMENTS, first_glow + k, SH_TERMS),
                item * SH_TERMS + k, harmonics);
}

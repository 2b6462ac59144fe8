/* The denoiser: Wiener filtering of a Laplacian stack. Ever wider blurs split the light into bands,
 * and each is kept where it is stronger than its noise. The noise is measured, not modelled: w
 * holds the difference of two halves of the samples, and goes through the same steps. Detail that
 * is weaker than the noise is still kept where it follows the surface's shape, as on folded cloth:
 * a local linear regression on the normal and the position finds that. */
#pragma once

#include "bake/atlas.h"

/* What one step of diffusion adds. It goes along the links, so light never crosses a wall, and
 * conserves energy. The rate of 0.2 is under the 0.25 at which a checker pattern would persist. */
INLINE float4 inflow(const Pass *pass, __global const float4 *layer)
{
    const uint i = pass->item, width = pass->atlas.width;
    __global const GpuLinks *links = pass->atlas.links;
    /* No link leads off the atlas, so a clamped or wrapped neighbour has no weight. */
    const uint last = width * pass->atlas.height - 1;
    const uint left = max(i, 1u) - 1, above = i >= width ? i - width : i;
    const float4 own = layer[i];
    const float4 flow = (layer[min(i + 1, last)] - own) * (float)links[i].weight[0] +
                        (layer[min(i + width, last)] - own) * (float)links[i].weight[1] +
                        (layer[left] - own) * (float)links[left].weight[0] +
                        (layer[above] - own) * (float)links[above].weight[1];
    return flow * (0.2f / 255.0f);
}

__kernel void diffuse_layer(PASS_PARAMETERS, __global const float4 *layer, __global float4 *result)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (!pass.idle)
        result[pass.item] = layer[pass.item] + inflow(&pass, layer);
}

/* Fireflies make the measure of noise unreliable. This is what to add to its factor: little for
 * ordinary noise, and the most where the noise's share of the light reaches 1 / `scale`. */
INLINE float firefly_margin(float scale, float noise, float3 light)
{
    const float x = saturate(scale * sqrt(noise) / mean3f(light));
    return 5.5f * x * x * x;
}

/* The mean normal and position of the surface that each texel gathers light for. */
__kernel void find_features(PASS_PARAMETERS, __global float4 *normals, __global float4 *positions)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.atlas, at);
    const GpuTexel texel = pass.atlas.texels[index];
    for (uint i = 0; texel.primitive != NO_TRIANGLE && i < SUBTEXELS; i++) {
        const SurfacePoint point =
            sample_texel(&pass, at, texel, (float2)(i & 1, i >> 1) * 0.5f + 0.25f);
        const Interaction surface = interaction_at(&pass.scene, point, false);
        normals[index].xyz += surface.normal / SUBTEXELS;
        positions[index].xyz += surface.position / SUBTEXELS;
    }
}

/* For the regression of the band, as a share of the light, on the same band of a feature: in xyz
 * their product, and in w the feature's square. The inflow of a blurred feature stands for its
 * band. */
__kernel void measure_feature(PASS_PARAMETERS, __global const float4 *feature,
                              __global const float4 *finer, __global const float4 *coarser,
                              __global float4 *moments)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const float3 shape = inflow(&pass, feature).xyz;
    const float light = mean3f(coarser[pass.item].xyz);
    const float band = light > 1e-20f ? mean3f(finer[pass.item].xyz) / light - 1.0f : 0.0f;
    moments[pass.item] = (float4)(shape * band, dot3f(shape, shape));
}

/* Moves what the feature explains from the band to the kept detail, so far as that is more than the
 * noise would explain by chance, which is `chance` times its energy. */
__kernel void keep_explained(PASS_PARAMETERS, float chance, float firefly_scale,
                             __global const float4 *feature, __global const float4 *moments,
                             __global const float4 *energy, __global float4 *finer,
                             __global const float4 *coarser, __global float4 *detail)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const float4 m = moments[pass.item];
    if (!(m.w > 1e-30f))
        return;
    const float3 light = coarser[pass.item].xyz, slope = m.xyz / m.w;
    const float explained = dot3f(slope, m.xyz) * square(mean3f(light));
    const float noise = energy[pass.item].y;
    const float margin = 1.0f + firefly_margin(firefly_scale, noise, light);
    const float gain = saturate(1.0f - chance * margin * noise / explained);
    const float3 kept = light * (gain * dot3f(slope, inflow(&pass, feature).xyz));
    detail[pass.item].xyz += kept;
    finer[pass.item].xyz -= kept;
}

/* The energy of the band between two blurs: in x all of it, and in y that of the noise. */
__kernel void measure_band(PASS_PARAMETERS, __global const float4 *finer,
                           __global const float4 *coarser, __global float4 *energy)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const float4 band = finer[pass.item] - coarser[pass.item];
    energy[pass.item] = (float4)(dot3f(band.xyz, band.xyz) / 3.0f, square(band.w), 0.0f, 0.0f);
}

/* The Wiener gain, with the noise times `noise_scale` and a margin for fireflies. Also moves
 * `finer` on to the next band. */
__kernel void keep_band(PASS_PARAMETERS, float noise_scale, float firefly_scale,
                        __global float4 *finer, __global const float4 *coarser,
                        __global const float4 *energy, __global float4 *detail)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const float noise = energy[pass.item].y;
    const float scale = noise_scale + firefly_margin(firefly_scale, noise, coarser[pass.item].xyz);
    const float gain = saturate(1.0f - scale * noise / energy[pass.item].x);
    detail[pass.item] += (finer[pass.item] - coarser[pass.item]) * gain;
    finer[pass.item] = coarser[pass.item];
}

__kernel void add_layer(PASS_PARAMETERS, __global const float4 *layer, __global float4 *sum)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (!pass.idle)
        sum[pass.item] += layer[pass.item];
}

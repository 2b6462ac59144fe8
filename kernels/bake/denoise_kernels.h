/* The denoiser: Wiener filtering of a Laplacian stack. Ever wider blurs split the light into bands,
 * and each is kept where it is stronger than its noise. The noise is measured, not modelled: w
 * holds the difference of two halves of the samples, and goes through the same steps. */
#pragma once

#include "bake/atlas.h"

/* One step of diffusion along the links, so light never crosses a wall. The flow is symmetric and
 * conserves energy. The rate of 0.2 is under the 0.25 at which a checker pattern would persist. */
__kernel void diffuse_layer(PASS_PARAMETERS, __global const float4 *layer, __global float4 *result)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const uint i = pass.item, width = pass.atlas.width;
    __global const GpuLinks *links = pass.atlas.links;
    /* No link leads off the atlas, so a clamped or wrapped neighbour has no weight. */
    const uint last = width * pass.atlas.height - 1;
    const uint left = max(i, 1u) - 1, above = i >= width ? i - width : i;
    const float4 own = layer[i];
    const float4 flow = (layer[min(i + 1, last)] - own) * (float)links[i].weight[0] +
                        (layer[min(i + width, last)] - own) * (float)links[i].weight[1] +
                        (layer[left] - own) * (float)links[left].weight[0] +
                        (layer[above] - own) * (float)links[above].weight[1];
    result[i] = own + flow * (0.2f / 255.0f);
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

/* The Wiener gain, with the noise times `noise_scale`. Fireflies make the measure unreliable, so
 * `firefly_scale` adds to that by the noise's share of the light, but at most 5. Also moves `finer`
 * on to the next band. */
__kernel void keep_band(PASS_PARAMETERS, float noise_scale, float firefly_scale,
                        __global float4 *finer, __global const float4 *coarser,
                        __global const float4 *energy, __global float4 *detail)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const float noise = energy[pass.item].y;
    const float share = saturate(sqrt(noise) / mean3f(coarser[pass.item].xyz));
    const float gain = saturate(1.0f - (noise_scale + min_real(firefly_scale * share, 5.0f)) *
                                           noise / energy[pass.item].x);
    detail[pass.item] += (finer[pass.item] - coarser[pass.item]) * gain;
    finer[pass.item] = coarser[pass.item];
}

__kernel void add_layer(PASS_PARAMETERS, __global const float4 *layer, __global float4 *sum)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (!pass.idle)
        sum[pass.item] += layer[pass.item];
}

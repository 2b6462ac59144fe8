/* Adaptive sampling: how many samples each texel gets in the final gather. */
#pragma once

#include "bake/atlas.h"

/* Typical light gets all samples at this relative deviation. Higher is faster and noisier. */
#define FULL_NOISE 1.5f

/* The floor on a texel's share of the samples, since the trial may miss rare bright paths. */
#define LEAST_SHARE 0.125f

/* Noise is compared with the square root of the light, roughly as a display shows it. In the dark
 * the tolerance is capped at this many times the light, as a camera would raise its exposure. */
#define DARK_TOLERANCE 4.0f

/* From 0 to 1, by how much surface the texel lights. One on a chart's rim is partly unused, and a
 * tiny chart that was stretched to whole texels has small ones. */
INLINE float importance_of(const Pass *pass, int2 at, GpuTexel texel)
{
    __global const uint *subtexels = subtexels_of(&pass->atlas, at);
    uint inside = 0;
    for (uint subtexel = 0; subtexel < SUBTEXELS; subtexel++)
        inside += is_inside(barycentrics_of(lightmap_triangle_of(&pass->scene, subtexels[subtexel]),
                                            subtexel_point(at, subtexel, 0.5f)));
    const SurfacePoint anchor = anchor_of(&pass->scene, texel);
    const float relative_size = texels_per_unit_at(&pass->scene, anchor) *
                                lightmap_triangle_at(&pass->scene, anchor).texel_size;
    return (inside + 1.0f) / (SUBTEXELS + 1.0f) * clamp_real(relative_size, 0.4f, 1.0f);
}

/* At least 1. Sobol' points are best stratified in powers of two. */
INLINE uint nearest_power_of_two(float x)
{
    return (uint)as_float(as_uint(max_real(x * M_SQRT2_F, 1.0f)) & 0x7f800000u);
}

/* Uses the variance of a trial pass, whose samples are then dropped so that the choice adds no
 * bias. Light below `dim` is not worth resolving. Without a trial, all texels get `most`. */
__kernel void allocate_samples(PASS_PARAMETERS, uint most, float dim, float typical,
                               __global const float4 *trial, __global const float4 *baked)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.atlas, at);
    const GpuTexel texel = pass.atlas.texels[index];
    if (texel.primitive == NO_TRIANGLE)
        return;
    uint quads = most / QUAD;
    if (trial) {
        const bool is_hidden = texel.flags & (TEXEL_BURIED | TEXEL_IN_VOID);
        const float mean = mean3f(trial[index].xyz);
        const float deviation = sqrt(max_real(trial[index].w - square(mean), 0.0f));
        const float light = mean + mean3f(baked[index].xyz) + dim;
        const float tolerance =
            FULL_NOISE * min_real(sqrt(light) * sqrt(typical), DARK_TOLERANCE * light);
        const float share =
            clamp_real(deviation / tolerance, LEAST_SHARE, 1.0f) * importance_of(&pass, at, texel);
        if (mean < (is_hidden ? dim : 0.01f * dim))
            quads = is_hidden && mean == 0.0f ? 0 : max(quads / 32, 1u);
        else
            quads = share < 1.0f ? min(quads, nearest_power_of_two(share * quads)) : quads;
    }
    pass.atlas.texels[index].flags =
        (texel.flags & ((1 << TEXEL_SAMPLES_SHIFT) - 1)) | quads << TEXEL_SAMPLES_SHIFT;
}

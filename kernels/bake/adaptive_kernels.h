/* How many samples each texel gets in the final gather. */
#pragma once

#include "bake/atlas.h"

/* A sample's standard deviation, over the typical light, at which such light gets all samples. */
#define FULL_NOISE 1.5f

/* A trial may miss what is rare. */
#define LEAST_SHARE 0.125f

/* Noise is judged against the root of the light, as a display shows it, but in the dark against no
 * more than this many times the light: a camera there would raise its exposure. */
#define DARK_TOLERANCE 4.0f

/* A texel counts by how much surface it lights. One on a chart's rim lights only a part of its
 * square, and a speck that was stretched to whole texels has small squares. */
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

/* At least 1. Sobol' points are spread best in such numbers. */
INLINE uint nearest_power_of_two(float x)
{
    return (uint)as_float(as_uint(max_real(x * M_SQRT2_F, 1.0f)) & 0x7f800000u);
}

/* Goes by the noise in a trial run, whose own samples are then dropped so that the choice biases
 * nothing. Light below `dim` is not worth resolving. Without a trial, all get `most`. */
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

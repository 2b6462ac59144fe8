/* Baked ambient occlusion: the cosine-weighted share of a texel's hemisphere that is blocked within
 * some distance. It is kept in the w of the layer of baked direct light. */
#pragma once

#include "bake/atlas.h"
#include "trace/stream.h"

enum { SEED_OCCLUSION = 0x60000000 };

/* What occlusion multiplies light by. */
INLINE float occlusion_factor(__global const float4 *baked, uint index, float exponent)
{
    return exponent > 0.0f ? pow_real(saturate(1.0f - baked[index].w), exponent) : 1.0f;
}

/* The sum over `count` rays from `first` on, of a texel's `total`. */
NOT_INLINED float count_occluded(const Pass *pass, uint first, uint count, uint total,
                                 float distance)
{
    const int2 at = pass_texel(pass);
    const uint index = texel_index(&pass->atlas, at), seed = mix_pair(index, SEED_OCCLUSION);
    const GpuTexel texel = pass->atlas.texels[index];
    Sequence sequence = sequence_of_texel(at, 0, SEED_OCCLUSION);
    sequence.start *= total;
    StreamRay queries[STREAM_RAYS];
    uint queued = 0;
    float sum = 0.0f;
    for (const uint end = first + count; first < end; first += QUAD) {
        const float2 place = sobol_point(shuffled(first / QUAD, seed), seed);
        const Interaction surface =
            interaction_at(&pass->scene, sample_texel(pass, at, texel, place), false);
        const Points u = sequence_points(sequence, first, 0);
        for (uint i = 0; i < QUAD; i++, queued++) {
            const float3 direction =
                from_basis(basis_about(surface.normal), cosine_direction(nth_point(u, i)));
            aim_far(&queries[queued], surface.position, mirror_above_face(surface, direction));
            queries[queued].ray.length = min_real(distance, FAR);
            queries[queued].filter = (RayFilter){0, 0, 0};
        }
        if (queued < STREAM_RAYS && first + QUAD < end)
            continue;
        stream_transmittance(&pass->scene, queries, queued);
        for (uint i = 0; i < queued; i++)
            sum += 1.0f - queries[i].transmittance * mean3f(queries[i].tint);
        queued = 0;
    }
    return sum;
}

__kernel void trace_occlusion(PASS_PARAMETERS, uint first, uint count, uint total, float distance,
                              __global float4 *baked)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const uint index = texel_index(&pass.atlas, pass_texel(&pass));
    if (pass.atlas.texels[index].primitive != NO_TRIANGLE)
        baked[index].w += count_occluded(&pass, first, count, total, distance) / total;
}

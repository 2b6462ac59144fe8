/* The path-traced reference frame. It is built at one lane. */
#undef LANES
#define LANES 1
#define SHARP_MAPS 1

#include "lighting/fog.h"
#include "reference/paths.h"
#include "shade/color_target.h"
#include "shade/sky.h"

/* In pixels. Stochastic transparency hashes the ray, so no two samples may have the same one. */
#define JITTER 0.01f

INLINE float3 pixel_radiance(const TraceScene *scene, __global const GpuFrame *frame,
                             __global const float *sky_texels, float2 pixel, float2 clip,
                             uint bounces, Sampler *sampler)
{
    __global const GpuCamera *camera = &frame->camera;
    pixel += (random_pair(&sampler->random) - 0.5f) * JITTER;
    const float3 across =
        FLOAT3(camera->corner) + FLOAT3(camera->per_x) * pixel.x + FLOAT3(camera->per_y) * pixel.y;
    const float3 step = camera->perspective ? across : FLOAT3(camera->forward);
    const float3 start = FLOAT3(camera->eye) + (camera->perspective ? (float3)0.0f : across);
    const float stretch = length3f(step);
    const Ray ray = {start + step * clip.x, step / stretch,
                     min_real((clip.y - clip.x) * stretch, FAR)};
    TraceScene seen = *scene;
    seen.culls_back_faces = true;
    /* Each layer of glass gets a path of its own, which is less noisy than choosing one. */
    float3 sum = 0.0f, tint = 1.0f;
    float passed = 0.0f;
#pragma nounroll
    for (uint layers = 0; layers <= MOST_GLASS_LAYERS && largest3f(tint) > 0.0f; layers++) {
        const Hit hit = trace_past_glass(&seen, ray, passed);
        if (is_miss(hit))
            return sum + tint * from_real3(sky_radiance(&frame->sky, sky_texels,
                                                        SPREAD3(ray.direction), 0.0f));
        Sampler own = *sampler;
        float3 radiance = path_radiance(scene, ray, hit, bounces, &own);
        const float3 through = transmittance_at(scene, hit.point, ray.direction);
        if (frame->fog_mode != FOG_NONE) {
            /* What shows through has all of its own fog, so the glass adds only what it took. */
            const float clear =
                fog_transmittance(frame->fog_mode, clip.x + hit.distance / stretch,
                                  frame->fog_density, frame->fog_start, frame->fog_end);
            radiance =
                radiance * clear + FLOAT3(frame->fog_color) * (1.0f - through) * (1.0f - clear);
        }
        sum += tint * radiance;
        tint *= through;
        passed = hit.distance;
    }
    return sum;
}

/* Adds sample number `sample`, of at most 2^index_bits, to the pixels from `first` on in cell
 * order, and stores their means so far. */
__kernel void trace_reference(PARAMETERS(TRACE_ARGUMENTS), PARAMETERS(FRAME_ARGUMENTS), float near,
                              float far, uint bounces, uint first, uint sample, uint index_bits,
                              __global float4 *sums, __global uint *colors)
{
    const uint index = first + get_global_id(0);
    const FrameInputs inputs = FROM_PARAMETERS(FRAME_ARGUMENTS);
    const GpuExtent extent = inputs.frame->extent;
    if (index >= extent.pixel_count)
        return;
    const Patch patch = patch_of(run_at(index, extent.cells_x, extent.per_cell_row), 0);
    if (patch.left >= extent.width || patch.top >= extent.height)
        return;
    const TraceScene scene = FROM_PARAMETERS(TRACE_ARGUMENTS);
    const Sequence sequence = sequence_of_texel((int2)(patch.left, patch.top), index_bits, 0);
    Sampler sampler = {sequence.start + sample, sequence.seed, 0, mix_pair(index, sample)};
    const float3 radiance =
        pixel_radiance(&scene, inputs.frame, inputs.sky_texels, (float2)(patch.x, patch.y),
                       (float2)(near, far), bounces, &sampler);
    float3 sum = sample > 0 ? sums[index].xyz : (float3)0.0f;
    if (mean3f(radiance) < INFINITY) /* a degenerate path must not spoil its pixel */
        sum += radiance;
    sums[index] = (float4)(sum, 0.0f);
    const float3 mean = sum / (float)(sample + 1);
    store_color(colors, extent.pixel_count, index, pre_exposed(inputs.frame, SPREAD3(mean)));
}

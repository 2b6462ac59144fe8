/* Direct light at each texel, and the radiance cache. A layer has a float4 per texel. */
#pragma once

#include "bake/occlusion.h"
#include "lighting/glass.h"
#include "trace/lights.h"

/* Seeds keep the passes' samples apart; each pass uses a few dimensions after its own. */
enum { SEED_DIRECT = 0x10000000 };

INLINE bool beyond_range(const TraceScene *scene, __global const GpuLight *light, GpuTexel texel)
{
    const SurfacePoint anchor = anchor_of(scene, texel);
    const float distance = length3f(position_at(scene, anchor) - FLOAT3(light->position));
    const float nearest =
        max_real(distance - 2.0f * lightmap_triangle_at(scene, anchor).texel_size, 0.0f);
    return square(nearest) * light->inverse_range_squared > 1.0f;
}

/* Against the shadow terminator: as the cosine falls from 0.3 to 0.1, where facets would show, the
 * shadow ray's origin moves up to the smooth surface. */
INLINE float3 smooth_transmittance(const TraceScene *scene, SurfacePoint point, Interaction surface,
                                   LightSample sample)
{
    const float grazing = saturate(1.5f - 5.0f * dot3f(surface.face_normal, sample.direction));
    const float3 offset = smooth_offset(scene, point) * grazing;
    const float height = length3f(offset);
    if (height > triangle_at(scene, point).ray_offset) {
        /* In a corner the smooth surface may lie beyond a wall. */
        const Ray rise = {surface.position, offset / height, height};
        if (trace_transmittance(scene, rise, (RayFilter){0}) > 0.0f)
            sample.ray.origin += offset;
    }
    return shadow_transmittance(scene, &sample);
}

/* One punctual light. `lit` sums what bounces, times `indirect`; `baked` what the lightmap itself
 * shows. A texel goes on from `least` samples to `most` only if a shadow's edge crosses it. */
__kernel void light_directly(PASS_PARAMETERS, uint light_index, uint least, uint most,
                             uint in_lightmap, float indirect, float occlusion_exponent,
                             __global float4 *lit, __global float4 *baked,
                             __global float *shadowmask, __global float4 *baked_direction)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const TraceScene *scene = &pass.scene;
    __global const GpuLight *light = &scene->lights[light_index];
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.atlas, at);
    const GpuTexel texel = pass.atlas.texels[index];
    if (texel.primitive == NO_TRIANGLE || beyond_range(scene, light, texel))
        return;
    const uint seed = mix_pair(index, SEED_DIRECT);
    const float footprint = 0.5f * lightmap_triangle_at(scene, anchor_of(scene, texel)).texel_size;
    float3 sum = 0.0f, shown = 0.0f, direction = 0.0f;
    float seen = 0.0f, facing = 0.0f;
    uint count = 0;
    for (; count < most && !(count == least && (largest3f(sum) + seen == 0.0f || seen == facing));
         count++) {
        /* The same points in every texel give straight shadow edges an even outline. */
        const SurfacePoint point = sample_texel(&pass, at, texel, sobol_point(count, 0));
        const Interaction surface = interaction_at(scene, point, false);
        const LightSample sample =
            sample_light(light, surface.position,
                         light->radius > 0.0f ? sobol_point(shuffled(count, seed), seed) : 0.0f);
        const float cosine = dot3f(sample.direction, surface.normal);
        if (!(cosine > 0.0f && largest3f(sample.color) > 0.0f))
            continue;
        const float3 transmittance = receives_shadows_at(scene, point)
                                         ? smooth_transmittance(scene, point, surface, sample)
                                         : 1.0f;
        const float3 arriving =
            sample.color * pattern_at(scene, light, surface.position, footprint);
        const float3 color = arriving * (cosine * transmittance);
        const float grey = grey_part(SPREAD3(transmittance));
        const float3 not_live = in_lightmap ? color : arriving * (cosine * (transmittance - grey));
        facing += 1.0f;
        seen += grey;
        sum += color;
        shown += not_live;
        direction += sample.direction * luminance3f(not_live);
    }
    if (seen == 0.0f && largest3f(sum) == 0.0f)
        return;
    lit[index].xyz += sum / count * indirect;
    const float open = occlusion_factor(baked, index, occlusion_exponent);
    baked[index].xyz += shown * open / count;
    if (baked_direction)
        baked_direction[index].xyz += direction * open / count;
    if (shadowmask && light->channel != NO_CHANNEL) {
        __global float *channel =
            &shadowmask[(size_t)index * 4 + light->channel % MASK_CHANNEL_COUNT];
        *channel = max_real(*channel, seen / facing);
    }
}

/* The first level leaves each texel's albedo in the w of `lit`, for the later ones. */
__kernel void fill_cache(PASS_PARAMETERS, uint bounces, __global float4 *lit,
                         __global const float4 *gathered)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.atlas, at);
    const GpuTexel texel = pass.atlas.texels[index];
    __global uint *albedo = (__global uint *)&lit[index] + 3;
    if (texel.primitive != NO_TRIANGLE && bounces == 0) {
        float3 sum = 0.0f;
        for (uint i = 0; i < SUBTEXELS; i++)
            sum += albedo_at(&pass.scene, sample_texel(&pass, at, texel,
                                                       (float2)(i & 1, i >> 1) * 0.5f + 0.25f));
        *albedo = pack_radiance(sum / SUBTEXELS);
    }
    const int2 size = (int2)(pass.atlas.width, pass.atlas.height);
    pass.atlas.cache[cache_level_start(size, bounces) + index] =
        texel.primitive == NO_TRIANGLE
            ? NOT_CACHED
            : pack_radiance(unpack_radiance(*albedo) * (lit[index].xyz + gathered[index].xyz));
}

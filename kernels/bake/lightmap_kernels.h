/* The light at each texel. Layers are sheets of float4. */
#pragma once

#include "bake/path.h"
#include "bake/sheet.h"

/* Seeds keep the passes' samples apart; each pass uses a few dimensions after its own. */
enum { PURPOSE_DIRECT = 0x10000000, PURPOSE_GATHER = 0x20000000 };

INLINE bool beyond_range(const World *world, __global const GpuLight *light, GpuTexel texel)
{
    const float distance = norm(spot_position(world, anchor_of(texel)) - FLOAT3(light->position));
    const float nearest =
        greater(distance - 2.0f * world->patches[texel.triangle].texel_size, 0.0f);
    return square(nearest) * light->inverse_range_squared > 1.0f;
}

/* Starts from the smooth surface only near the terminator, where facets would show. */
INLINE float smooth_transmittance(const World *world, Spot spot, Surface surface, Arrival arrival)
{
    const float grazing = saturate(1.5f - 5.0f * inner(surface.face_normal, arrival.direction));
    const float3 offset = smooth_offset(world, spot) * grazing;
    const float height = norm(offset);
    if (height > world->triangles[spot.triangle].lift) {
        /* In a corner the smooth surface may lie beyond a wall. */
        const Ray rise = {surface.position, offset / height, height};
        if (trace_transmittance(world, rise, (Passage){0}) > 0.0f)
            arrival.ray.origin += offset;
    }
    return arrival_transmittance(world, &arrival);
}

/* One punctual light. `lit` sums what bounces; `baked` what the lightmap itself shows. A texel goes
 * on from `least` samples to `most` only if a shadow's edge crosses it. */
__kernel void light_directly(PASS_PARAMETERS, uint light_index, uint least, uint most,
                             uint in_lightmap, __global float4 *lit, __global float4 *baked,
                             __global float *shadowmask, __global float4 *baked_direction)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const World *world = &pass.world;
    __global const GpuLight *light = &world->lights[light_index];
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.sheet, at);
    const GpuTexel texel = pass.sheet.texels[index];
    if (texel.triangle == NO_TRIANGLE || beyond_range(world, light, texel))
        return;
    const Sequence sequence = sequence_of_texel(at, 8, PURPOSE_DIRECT);
    float3 sum = 0.0f, direction = 0.0f;
    float seen = 0.0f, facing = 0.0f;
    uint count = 0;
    for (; count < most && !(count == least && (seen == 0.0f || seen == facing)); count++) {
        /* The same points in every texel give straight shadow edges an even outline. */
        const float2 place = sobol_point(count, 0) * 2.0f;
        const int2 quarter = convert_int2(place);
        const Spot spot = sample_spot(&pass, at, texel, quarter.x + 2 * quarter.y,
                                      place - convert_float2(quarter));
        const Surface surface = surface_at(world, spot, false);
        const Arrival arrival =
            arrival_from_light(light, surface.position,
                               light->radius > 0.0f ? sequence_point(sequence, count, 0) : 0.0f);
        const float cosine = inner(arrival.direction, surface.normal);
        if (!(cosine > 0.0f && strongest(arrival.color) > 0.0f))
            continue;
        const float transmittance = smooth_transmittance(world, spot, surface, arrival);
        const float3 color = arrival.color * (cosine * transmittance);
        facing += 1.0f;
        seen += transmittance;
        sum += color;
        direction += arrival.direction * brightness(color);
    }
    if (seen == 0.0f)
        return;
    lit[index].xyz += sum / count;
    if (in_lightmap)
        baked[index].xyz += sum / count;
    if (in_lightmap && baked_direction)
        baked_direction[index].xyz += direction / count;
    if (shadowmask && light->channel != NO_CHANNEL) {
        __global float *channel = &shadowmask[(size_t)index * 4 + light->channel];
        *channel = greater(*channel, seen / facing);
    }
}

typedef struct {
    float3 color, direction; /* the direction is weighted by brightness */
} Gathered;

INLINE void gather_add(Gathered *sum, float3 color, float3 direction)
{
    /* NaN fails this test too. */
    if (channel_mean(color) < 1e18f) {
        sum->color += color;
        sum->direction += direction * brightness(color);
    }
}

INLINE void gather_sample(const World *world, const Cache *cache, Surface surface,
                          Sequence sequence, uint sample, uint bounces, Gathered *sum)
{
    uint random = mix_pair(sequence.seed, sequence.start + sample);
    if (world->info.punctual_count < world->info.light_count) {
        const Arrival arrival =
            arrival_from_lights(world, world->info.punctual_count, surface.position, surface.normal,
                                random_pair(&random), sequence_point(sequence, sample, 2));
        gather_add(sum, received(world, &arrival, surface.normal), arrival.direction);
    }
    if (has_glow(world)) {
        const Arrival arrival =
            arrival_from_glow(world, surface.position, sequence_point(sequence, sample, 1));
        gather_add(sum, received(world, &arrival, surface.normal), arrival.direction);
    }
    const float3 up = cosine_direction(sequence_point(sequence, sample, 0));
    const float3 direction = frame_apply(frame_about(surface.normal), up);
    const Ray ray = {surface.position, above_face(surface, direction), FAR};
    gather_add(sum, path_radiance(world, cache, ray, up.z * M_1_PI_F, bounces, random), direction);
}

/* Adds the mean of one batch, and in w its square, of everything but punctual lights' direct
 * light. */
__kernel void gather_light(PASS_PARAMETERS, GpuBatch batch, __global float4 *sums,
                           __global float4 *directions)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.sheet, at);
    const GpuTexel texel = pass.sheet.texels[index];
    const float4 before = batch.first_sample ? sums[index] : 0.0f;
    const bool hopeless = (texel.flags & TEXEL_BURIED) && batch.first_sample && before.w == 0.0f;
    if (texel.triangle == NO_TRIANGLE || hopeless)
        return;
    const Cache cache = cache_for(&pass.sheet, batch);
    const Sequence sequence =
        sequence_of_texel(at, batch.index_bits, PURPOSE_GATHER + batch.bounces);
    const uint per_site = batch.sample_count / SITE_COUNT;
    const float2 within = sequence_point(sequence, batch.first_sample / batch.sample_count, 3);
    Gathered sum = {0.0f, 0.0f};
    for (uint site = 0; site < SITE_COUNT; site++) {
        const Surface surface =
            surface_at(&pass.world, sample_spot(&pass, at, texel, site, within), false);
        for (uint i = 0; i < per_site; i++)
            gather_sample(&pass.world, &cache, surface, sequence,
                          batch.first_sample + site * per_site + i, batch.bounces, &sum);
    }
    const float3 mean = sum.color / batch.sample_count;
    sums[index] = before + (float4)(mean, square(channel_mean(mean)));
    if (directions)
        directions[index].xyz += sum.direction / batch.sample_count;
}

/* Turns sums into means, with the variance of the mean in w. */
__kernel void average_batches(PASS_PARAMETERS, uint batch_count, __global float4 *sums,
                              __global float4 *directions)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const float4 mean = sums[pass.item] / batch_count;
    const float spread = greater(mean.w - square(channel_mean(mean.xyz)), 0.0f);
    sums[pass.item] = (float4)(mean.xyz, batch_count > 1 ? spread / (batch_count - 1) : mean.w);
    if (directions)
        directions[pass.item] /= batch_count;
}

/* Texels that a wall may cross are left out, or their light would show on both its sides. */
__kernel void fill_cache(PASS_PARAMETERS, uint bounces, __global const float4 *lit,
                         __global const float4 *gathered)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.sheet, at);
    const GpuTexel texel = pass.sheet.texels[index];
    uint radiance = NOT_CACHED;
    if (texel.flags & TEXEL_CLEAR) {
        float3 albedo = 0.0f;
        for (uint site = 0; site < SITE_COUNT; site++)
            albedo += albedo_at(&pass.world, sample_spot(&pass, at, texel, site, 0.5f));
        radiance = pack_radiance(albedo / SITE_COUNT * (lit[index].xyz + gathered[index].xyz));
    }
    pass.sheet.cache[cache_level_start(pass.sheet.size, bounces) + index] = radiance;
}

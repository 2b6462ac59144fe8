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
    const uint seed = mix_pair(index, PURPOSE_DIRECT);
    float3 sum = 0.0f, direction = 0.0f;
    float seen = 0.0f, facing = 0.0f;
    uint count = 0;
    for (; count < most && !(count == least && (seen == 0.0f || seen == facing)); count++) {
        /* The same points in every texel give straight shadow edges an even outline. */
        const Spot spot = sample_spot(&pass, at, texel, sobol_point(count, 0));
        const Surface surface = surface_at(world, spot, false);
        const Arrival arrival = arrival_from_light(
            light, surface.position,
            light->radius > 0.0f ? sobol_point(shuffled(count, seed), seed) : 0.0f);
        const float cosine = inner(arrival.direction, surface.normal);
        if (!(cosine > 0.0f && strongest(arrival.color) > 0.0f))
            continue;
        const float transmittance = world->paints[spot.triangle].receives_shadows
                                        ? smooth_transmittance(world, spot, surface, arrival)
                                        : 1.0f;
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
        __global float *channel =
            &shadowmask[(size_t)index * 4 + light->channel % MASK_CHANNEL_COUNT];
        *channel = greater(*channel, seen / facing);
    }
}

typedef struct {
    float3 color, direction; /* the direction is weighted by brightness */
    float squares;
} Gathered;

INLINE void gather_add(Gathered *sum, float3 color, float3 direction)
{
    /* NaN fails this test too. */
    if (channel_mean(color) < 1e16f) {
        sum->color += color;
        sum->direction += direction * brightness(color);
        sum->squares += square(channel_mean(color));
    }
}

/* Cosine-distributed; above_face four at a time. */
INLINE Directions gathering_directions(Surface surface, Points u, float4 *cosines)
{
    const Frame f = frame_about(surface.normal);
    const Points circle = on_circles(u.y);
    const float4 radius = sqrt(u.x), x = circle.x * radius, y = circle.y * radius;
    const float4 z = *cosines = sqrt(1.0f - u.x);
    const Directions d = {f.x.x * x + f.y.x * y + f.z.x * z, f.x.y * x + f.y.y * y + f.z.y * z,
                          f.x.z * x + f.y.z * y + f.z.z * z};
    const float3 n = surface.face_normal;
    const float4 height = d.x * n.x + d.y * n.y + d.z * n.z;
    const float4 sunk = height < 0.0f ? 2.0f * height : 0.0f;
    return (Directions){d.x - n.x * sunk, d.y - n.y * sunk, d.z - n.z * sunk};
}

INLINE void gather_quad_at(const World *world, const Cache *cache, Surface surface,
                           Sequence sequence, uint first, uint bounces, Gathered *sum)
{
    uint random = mix_pair(sequence.seed, sequence.start + first);
    for (uint use = !has_area_lights(world); use < 1u + has_glow(world); use++) {
        const Points u = source_points(sequence, first, use);
        for (uint i = 0; i < SOURCE_SAMPLES; i++) {
            const Arrival arrival = gathered_arrival(world, use, surface.position, surface.normal,
                                                     point_of(u, i), &random);
            gather_add(sum, received(world, &arrival, surface.normal), arrival.direction);
        }
    }
    float4 cosines;
    float3 radiances[QUAD];
    const Directions directions =
        gathering_directions(surface, sequence_points(sequence, first, 0), &cosines);
    follow_quad(world, cache, surface.position, &directions,
                cosines * (M_1_PI_F * RAYS_PER_SOURCE_SAMPLE), bounces, random, radiances);
    for (uint i = 0; i < QUAD; i++)
        gather_add(sum, radiances[i], direction_of(&directions, i));
}

/* Adds one batch's mean of everything but punctual lights' direct light. In w, a final run leaves
 * its first half less its second, which is an image of pure noise; other runs the mean square. */
__kernel void gather_light(PASS_PARAMETERS, GpuBatch batch, __global float4 *sums,
                           __global float4 *directions)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const int2 at = pass_texel(&pass);
    const uint index = texel_index(&pass.sheet, at);
    const GpuTexel texel = pass.sheet.texels[index];
    const uint due = (texel.flags >> TEXEL_BATCH_SHIFT) * batch.sample_count;
    if (texel.triangle == NO_TRIANGLE || (batch.is_final && batch.first_sample >= due))
        return;
    Cache cache = cache_for(&pass.sheet, batch);
    if (texel.flags & (TEXEL_BURIED | TEXEL_IN_VOID))
        cache.persistence *= 0.5f;
    const Sequence sequence = sequence_of_texel(
        at, batch.index_bits, PURPOSE_GATHER + 2 * batch.bounces + batch.is_final);
    const uint seed = mix_pair(index, sequence.seed);
    Gathered sum = {0.0f, 0.0f, 0.0f};
    for (uint first = batch.first_sample; first < batch.first_sample + batch.sample_count;
         first += QUAD) {
        const float2 place = sobol_point(shuffled(first / QUAD, seed), seed);
        const Surface surface =
            surface_at(&pass.world, sample_spot(&pass, at, texel, place), false);
        gather_quad_at(&pass.world, &cache, surface, sequence, first, batch.bounces, &sum);
    }
    const float share = 1.0f / batch.sample_count;
    const float3 mean = sum.color * share;
    const float side = 2 * batch.first_sample < due ? 1.0f : -1.0f;
    sums[index] = (batch.first_sample ? sums[index] : 0.0f) +
                  (float4)(mean, batch.is_final ? side * channel_mean(mean) : sum.squares * share);
    if (directions)
        directions[index].xyz += sum.direction * share;
}

/* Turns sums into means. A `batch_count` of 0 stands for each texel's own. */
__kernel void average_batches(PASS_PARAMETERS, uint batch_count, __global float4 *sums,
                              __global float4 *directions)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle || pass.sheet.texels[pass.item].triangle == NO_TRIANGLE)
        return;
    const uint count =
        batch_count ? batch_count : pass.sheet.texels[pass.item].flags >> TEXEL_BATCH_SHIFT;
    const float4 sum = count ? sums[pass.item] : 0.0f;
    sums[pass.item] = sum / greater(count, 1.0f);
    if (directions)
        directions[pass.item] /= greater(brightness(sum.xyz), 1e-20f);
}

/* A sample's standard deviation, over the light of the texel, at which a texel gets all batches. */
#define FULL_NOISE 1.5f

/* Shares out the batches by the noise in a trial run, whose samples are then dropped so that the
 * choice biases nothing. Light below `dim` is not worth resolving. Without a trial, all get `most`.
 */
__kernel void allot_batches(PASS_PARAMETERS, uint most, float dim, __global const float4 *trial,
                            __global const float4 *baked)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle || pass.sheet.texels[pass.item].triangle == NO_TRIANGLE)
        return;
    const uint flags = pass.sheet.texels[pass.item].flags & ((1 << TEXEL_BATCH_SHIFT) - 1);
    uint count = most;
    if (trial) {
        const float mean = channel_mean(trial[pass.item].xyz);
        const float deviation = sqrt(greater(trial[pass.item].w - square(mean), 0.0f));
        const float light = mean + channel_mean(baked[pass.item].xyz) + dim;
        const bool is_hidden = flags & (TEXEL_BURIED | TEXEL_IN_VOID);
        const float share = saturate(deviation / (FULL_NOISE * light));
        if (mean < (is_hidden ? dim : 0.01f * dim))
            count = is_hidden && mean == 0.0f ? 0 : max(most / 16, 1u);
        else
            count = 2 * max((uint)(greater(share, 0.125f) * (most / 2) + 0.5f), 1u);
    }
    pass.sheet.texels[pass.item].flags = flags | count << TEXEL_BATCH_SHIFT;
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
            albedo +=
                albedo_at(&pass.world, sample_spot(&pass, at, texel,
                                                   (float2)(site & 1, site >> 1) * 0.5f + 0.25f));
        radiance = pack_radiance(albedo / SITE_COUNT * (lit[index].xyz + gathered[index].xyz));
    }
    pass.sheet.cache[cache_level_start(pass.sheet.size, bounces) + index] = radiance;
}

/* Gathers everything but punctual lights' direct light at each texel. */
#pragma once

#include "bake/follow.h"
#include "bake/guide.h"
#include "bake/sheet.h"

enum { PURPOSE_GATHER = 0x20000000 };

typedef struct {
    float3 color, direction; /* the direction is weighted by brightness */
    float noise;             /* what gather_light leaves in w */
} Receiver;

/* What a waiting ray's result is to be multiplied by, and where it goes. */
typedef struct {
    float3 factor, direction;
    uint receiver;
    float side; /* 1 in the first half of the receiver's samples, and -1 in the second */
} Claim;

/* The texels of a run, and their rays that wait for a bundle to fill. */
typedef struct {
    const World *world;
    Cache cache;
    GpuBatch batch;
    __global GpuGuide *guides;
    Receiver receivers[RUN_TEXELS];
    Query rays[BUNDLE_RAYS], shadows[BUNDLE_RAYS];
    Claim ray_claims[BUNDLE_RAYS], shadow_claims[BUNDLE_RAYS];
    Gathering gatherings[BUNDLE_RAYS];
    __global float *bins[BUNDLE_RAYS]; /* of a guide that the ray teaches, or null */
    uint ray_count, shadow_count;
} Gather;

INLINE void receive(Gather *gather, const Claim *claim, float3 result)
{
    Receiver *receiver = &gather->receivers[claim->receiver];
    const float3 color = result * claim->factor;
    const float mean = mean3f(color);
    /* NaN fails this test too. */
    if (mean < 1e16f) {
        receiver->color += color;
        receiver->direction += claim->direction * luminance3f(color);
        receiver->noise += mean * (gather->batch.is_final ? claim->side : mean);
    }
}

INLINE void settle_rays(Gather *gather)
{
    follow_bundle(gather->world, &gather->cache, gather->rays, gather->ray_count,
                  gather->batch.bounces, gather->gatherings);
    for (uint i = 0; i < gather->ray_count; i++) {
        receive(gather, &gather->ray_claims[i], gather->gatherings[i].radiance);
        if (gather->bins[i])
            guide_learn(gather->bins[i], mean3f(gather->gatherings[i].radiance));
    }
    gather->ray_count = 0;
}

INLINE void settle_shadows(Gather *gather)
{
    bundle_transmittance(gather->world, gather->shadows, gather->shadow_count);
    for (uint i = 0; i < gather->shadow_count; i++)
        receive(gather, &gather->shadow_claims[i], gather->shadows[i].transmittance);
    gather->shadow_count = 0;
}

/* Up to QUAD samples from one point. */
typedef struct {
    Surface surface;
    Sequence sequence;
    uint receiver, first, count, random;
    uint due; /* all of the receiver's samples */
    bool is_hidden;
    __global GpuGuide *guide; /* to follow in the final run, and before that to teach; or null */
    Frame frame;              /* the guide's */
} Quad;

INLINE float side_of(const Quad *quad, uint i)
{
    return 2 * (quad->first + i) < quad->due ? 1.0f : -1.0f;
}

INLINE void add_shadows(Gather *gather, Quad *quad)
{
    const World *world = gather->world;
    const Surface surface = quad->surface;
    const uint count = (quad->count * SOURCE_SAMPLES + QUAD - 1) / QUAD;
    const float share = quad->count / (count * RAYS_PER_SOURCE_SAMPLE);
    for (uint use = !has_area_lights(world); use < 1u + has_glow(world); use++) {
        const Points u = source_points(quad->sequence, quad->first, use);
        for (uint i = 0; i < count; i++) {
            const Arrival arrival = gathered_arrival(world, use, surface.position, surface.normal,
                                                     point_of(u, i), &quad->random);
            const float cosine = dot3f(arrival.direction, surface.normal);
            if (!(cosine > 0.0f && largest3f(arrival.color) > 0.0f))
                continue;
            Query *query = &gather->shadows[gather->shadow_count];
            query->ray = arrival.ray;
            query->passage = (Passage){arrival.passes, 0, 0};
            gather->shadow_claims[gather->shadow_count++] = (Claim){
                arrival.color * (share * cosine * arrival_weight(&arrival, cosine * M_1_PI_F)),
                arrival.direction, quad->receiver, side_of(quad, i * (QUAD / SOURCE_SAMPLES))};
        }
    }
}

INLINE Directions cosine_directions(float3 normal, Points u)
{
    const Points circle = on_circles(u.y);
    const float4 radius = sqrt(u.x);
    return directions_from_frame(
        frame_about(normal), (Directions){circle.x * radius, circle.y * radius, sqrt(1.0f - u.x)});
}

/* Of each pair of Sobol' points, one lies in each half of x. The first half follows the cosine, and
 * the second the guide. `weights` make up for that, and are 0 below the surface. */
INLINE Directions guided_directions(__global const GpuGuide *guide, Frame frame, float3 normal,
                                    Points u, float4 *weights)
{
    const int4 is_guided = u.x >= 0.5f;
    const float4 x = 2.0f * u.x - (is_guided ? (float4)1.0f : 0.0f);
    const float2 xs = is_guided.even ? x.even : x.odd, ys = is_guided.even ? u.y.even : u.y.odd;
    const Directions plain = cosine_directions(normal, (Points){x, u.y});
    const Directions led = directions_from_frame(
        frame, guide_directions(guide, (float2)(xs.x, ys.x), (float2)(xs.y, ys.y)));
    const Directions d = {is_guided ? led.x : plain.x, is_guided ? led.y : plain.y,
                          is_guided ? led.z : plain.z};
    const float4 density = components_along(d, normal) * M_1_PI_F;
    *weights =
        density > 0.0f
            ? 2.0f * density / (density + guide_densities(guide, directions_in_frame(frame, d)))
            : 0.0f;
    return d;
}

/* above_face, four at a time. */
INLINE Directions above_faces(Directions d, float3 face)
{
    const float4 height = components_along(d, face), sunk = height < 0.0f ? 2.0f * height : 0.0f;
    return (Directions){d.x - face.x * sunk, d.y - face.y * sunk, d.z - face.z * sunk};
}

INLINE void add_rays(Gather *gather, const Quad *quad)
{
    const Surface surface = quad->surface;
    const Points u = sequence_points(quad->sequence, quad->first, 0);
    float4 weights = 1.0f, lessons = -1.0f;
    const Directions aimed =
        quad->guide && gather->batch.is_final
            ? guided_directions(quad->guide, quad->frame, surface.normal, u, &weights)
            : cosine_directions(surface.normal, u);
    if (quad->guide && !gather->batch.is_final) {
        const Directions d = directions_in_frame(quad->frame, aimed);
        lessons = d.z > 0.0f ? convert_float4(bins_of(d, stretch_at(d.x, d.y))) : -1.0f;
    }
    const float4 densities =
        components_along(aimed, surface.normal) * (M_1_PI_F * RAYS_PER_SOURCE_SAMPLE);
    const Directions directions = above_faces(aimed, surface.face_normal);
#pragma unroll
    for (uint i = 0; i < QUAD; i++) {
        if (i >= quad->count || !(element(weights, i) > 0.0f))
            continue;
        const uint slot = gather->ray_count++;
        const float3 direction = direction_of(&directions, i);
        const int lesson = (int)element(lessons, i);
        aim_far(&gather->rays[slot], surface.position, direction);
        gather->ray_claims[slot] =
            (Claim){(float3)element(weights, i), direction, quad->receiver, side_of(quad, i)};
        gather->bins[slot] = lesson < 0 ? 0 : &quad->guide->bins[lesson];
        start_gathering(&gather->gatherings[slot], element(densities, i),
                        quad->random ^ 0x5bd1e995u * i, quad->is_hidden);
    }
}

/* One texel's samples in this batch, which has at most four quads. */
typedef struct {
    GpuTexel texel;
    int2 at;
    uint end;
    Points places; /* in the texel, of the batch's quads */
    uint order;    /* of those */
    Quad quad;     /* the next */
} Errand;

INLINE void start_errand(const Pass *pass, Gather *gather, uint receiver, Errand *errand)
{
    const GpuBatch *batch = &gather->batch;
    errand->at = run_texel(pass, receiver);
    const uint index = texel_index(&pass->sheet, errand->at);
    const GpuTexel texel = errand->texel = pass->sheet.texels[index];
    const uint end = batch->first_sample + batch->sample_count;
    const uint due = errand->quad.due =
        batch->is_final ? SAMPLES_DUE(texel) : 1u << batch->index_bits;
    errand->end = texel.triangle == NO_TRIANGLE ? 0 : min(end, due);
    errand->quad.first = batch->first_sample;
    errand->quad.receiver = receiver;
    gather->receivers[receiver] = (Receiver){(float3)0.0f, (float3)0.0f, 0.0f};
    if (errand->quad.first >= errand->end)
        return;
    Quad *quad = &errand->quad;
    /* One that the trial found lit may be seen after all, as in a room modelled from outside. */
    quad->is_hidden =
        (texel.flags & (TEXEL_BURIED | TEXEL_IN_VOID)) && (!batch->is_final || due <= SAMPLE_STEP);
    /* Neighbours' runs must leave no gaps, or all would lack the same directions. */
    quad->sequence =
        sequence_of_texel(errand->at, 0, PURPOSE_GATHER + 2 * batch->bounces + batch->is_final);
    if (quad->sequence.start & ((1u << batch->thinning) - 1)) {
        errand->end = 0;
        return;
    }
    quad->sequence.start = (quad->sequence.start >> batch->thinning) * due;
    const uint seed = mix_pair(index, quad->sequence.seed);
    errand->places = sobol_points(QUAD * shuffled(quad->first / (QUAD * QUAD), seed), seed);
    errand->order = seed >> 30;
    quad->guide = 0;
    if (!gather->guides || (quad->is_hidden && !batch->is_final))
        return;
    const uint facing = facing_of(&pass->world, anchor_of(texel));
    __global GpuGuide *guide =
        &gather->guides[guide_number(&pass->world, batch->guides, anchor_of(texel), facing)];
    quad->frame = frame_of_facing(facing);
    quad->guide = !batch->is_final || is_in_use(guide) ? guide : 0;
}

INLINE void add_quad(const Pass *pass, Gather *gather, Errand *errand)
{
    Quad *quad = &errand->quad;
    const float2 place = point_of(errand->places, (quad->first / QUAD ^ errand->order) % QUAD);
    quad->surface =
        surface_at(&pass->world, sample_spot(pass, errand->at, errand->texel, place), false);
    quad->count = min(errand->end - quad->first, (uint)QUAD);
    quad->random = mix_pair(quad->sequence.seed, quad->sequence.start + quad->first);
    add_shadows(gather, quad);
    add_rays(gather, quad);
    quad->first += QUAD;
}

/* One loop, so that a compiler which inlines everything has the tracer in it only once. */
INLINE void gather_run(const Pass *pass, Gather *gather)
{
    Errand errand;
    errand.quad.first = errand.end = 0;
    uint started = 0;
    for (bool is_over = false; !is_over;) {
        while (errand.quad.first >= errand.end && started < RUN_TEXELS)
            start_errand(pass, gather, started++, &errand);
        is_over = errand.quad.first >= errand.end;
        if (!is_over)
            add_quad(pass, gather, &errand);
        const uint room = is_over ? BUNDLE_RAYS : QUAD;
        if (gather->ray_count + room > BUNDLE_RAYS)
            settle_rays(gather);
        if (gather->shadow_count + room > BUNDLE_RAYS)
            settle_shadows(gather);
    }
}

/* Adds one batch's samples. In w, a final run leaves its first half less its second, which is an
 * image of pure noise; other runs leave the squares, and teach the guides if there are any. */
NOT_INLINED void add_batch(const Pass *pass, const GpuBatch *batch, __global GpuGuide *guides,
                           __global float4 *sums, __global float4 *directions)
{
    Gather gather;
    gather.world = &pass->world;
    gather.cache = cache_for(&pass->sheet, *batch);
    gather.batch = *batch;
    gather.guides = guides;
    gather.ray_count = gather.shadow_count = 0;
    gather_run(pass, &gather);
    for (uint i = 0; i < RUN_TEXELS; i++) {
        const uint index = texel_index(&pass->sheet, run_texel(pass, i));
        const Receiver *receiver = &gather.receivers[i];
        sums[index] = (batch->first_sample ? sums[index] : 0.0f) +
                      (float4)(receiver->color, receiver->noise) * (float)(1 << batch->thinning);
        if (directions)
            directions[index].xyz += receiver->direction;
    }
}

__kernel void gather_light(PASS_PARAMETERS, GpuBatch batch, __global GpuGuide *guides,
                           __global float4 *sums, __global float4 *directions)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (leads_run(&pass))
        add_batch(&pass, &batch, guides, sums, directions);
}

/* Turns sums into means. A `sample_count` of 0 stands for each texel's own. */
__kernel void average_samples(PASS_PARAMETERS, uint sample_count, __global float4 *sums,
                              __global float4 *directions)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const uint count = sample_count ? sample_count : SAMPLES_DUE(pass.sheet.texels[pass.item]);
    const float4 sum = sums[pass.item];
    sums[pass.item] = sum / max_real(count, 1.0f);
    if (directions)
        directions[pass.item] /= max_real(luminance3f(sum.xyz), 1e-20f);
}

/* The final gather and its prepasses: all light at each texel but punctual lights' direct light. */
#pragma once

#include "bake/atlas.h"
#include "bake/guide.h"
#include "bake/occlusion.h"
#include "bake/path_stream.h"

enum { SEED_GATHER = 0x20000000 };

typedef struct {
    float3 color, direction; /* the direction is weighted by brightness */
    float noise;             /* what gather_light leaves in w */
} Receiver;

/* What a queued ray's result is to be multiplied by, and where it goes. */
typedef struct {
    float3 factor, direction;
    uint receiver;
    float side; /* 1 in the first half of the receiver's samples, and -1 in the second */
} RayPayload;

/* The texels of a chunk, and their rays that are queued until a stream is full. */
typedef struct {
    const TraceScene *scene;
    Cache cache;
    GpuBatch batch;
    __global GpuGuide *guides;
    __global const float4 *baked; /* for its ambient occlusion */
    Receiver receivers[CHUNK_TEXELS];
    StreamRay rays[STREAM_RAYS], shadows[STREAM_RAYS];
    RayPayload ray_payloads[STREAM_RAYS], shadow_payloads[STREAM_RAYS];
    PathState paths[STREAM_RAYS];
    __global float *bins[STREAM_RAYS]; /* the guide's bin that the ray trains, or null */
    uint ray_count, shadow_count;
} Gather;

INLINE void accumulate(Gather *gather, const RayPayload *payload, float3 result)
{
    Receiver *receiver = &gather->receivers[payload->receiver];
    const float3 color = result * payload->factor;
    const float mean = mean3f(color);
    /* NaN fails this test too. */
    if (mean < 1e16f) {
        receiver->color += color;
        receiver->direction += payload->direction * luminance3f(color);
        receiver->noise += mean * (gather->batch.is_final ? payload->side : mean);
    }
}

INLINE void flush_rays(Gather *gather)
{
    trace_path_stream(gather->scene, &gather->cache, gather->rays, gather->ray_count,
                      gather->batch.bounces, gather->paths);
    for (uint i = 0; i < gather->ray_count; i++) {
        accumulate(gather, &gather->ray_payloads[i], gather->paths[i].radiance);
        if (gather->bins[i])
            guide_learn(gather->bins[i], mean3f(gather->paths[i].radiance));
    }
    gather->ray_count = 0;
}

INLINE void flush_shadows(Gather *gather)
{
    stream_transmittance(gather->scene, gather->shadows, gather->shadow_count);
    for (uint i = 0; i < gather->shadow_count; i++)
        accumulate(gather, &gather->shadow_payloads[i],
                   gather->shadows[i].tint * gather->shadows[i].transmittance);
    gather->shadow_count = 0;
}

/* Up to QUAD samples from one point. */
typedef struct {
    Interaction surface;
    Sequence sequence;
    uint receiver, first, count, random;
    uint due; /* all of the receiver's samples */
    bool is_hidden;
    float open_direct,
        open_indirect;        /* what ambient occlusion leaves of area lights, and of the rest */
    __global GpuGuide *guide; /* sampled in the final gather, trained before it; or null */
    Basis basis;              /* the guide's */
} Quad;

INLINE float side_of(const Quad *quad, uint i)
{
    return 2 * (quad->first + i) < quad->due ? 1.0f : -1.0f;
}

INLINE void add_shadows(Gather *gather, Quad *quad)
{
    const TraceScene *scene = gather->scene;
    const Interaction surface = quad->surface;
    const uint count = (quad->count * LIGHT_SAMPLES + QUAD - 1) / QUAD;
    const GpuLightList lights = lights_for(scene, gather->batch.fills_cache);
    for (uint kind = !has_area_lights(lights); kind < 1u + has_emission(scene); kind++) {
        const float share = quad->count / (count * RAYS_PER_LIGHT_SAMPLE) *
                            (kind ? quad->open_indirect : quad->open_direct);
        const Points u = light_points(quad->sequence, quad->first, kind);
        for (uint i = 0; i < count; i++) {
            const LightSample sample =
                sample_gathered_light(scene, lights, kind, surface.position, surface.normal,
                                      nth_point(u, i), &quad->random);
            const float cosine = dot3f(sample.direction, surface.normal);
            if (!(cosine > 0.0f && largest3f(sample.color) > 0.0f))
                continue;
            StreamRay *query = &gather->shadows[gather->shadow_count];
            query->ray = sample.ray;
            query->filter = (RayFilter){sample.ignored_flags, 0, 0};
            gather->shadow_payloads[gather->shadow_count++] = (RayPayload){
                sample.color * (share * cosine * light_mis_weight(&sample, cosine * M_1_PI_F)),
                sample.direction, quad->receiver, side_of(quad, i * (QUAD / LIGHT_SAMPLES))};
        }
    }
}

INLINE Directions cosine_directions(float3 normal, Points u)
{
    const Points circle = on_circles(u.y);
    const float4 radius = sqrt(u.x);
    return directions_from_basis(
        basis_about(normal), (Directions){circle.x * radius, circle.y * radius, sqrt(1.0f - u.x)});
}

/* One-sample MIS with the balance heuristic. Of each pair of Sobol' points, the one with x under a
 * half samples the cosine and the other the guide. `weights` are 0 below the surface. */
INLINE Directions guided_directions(__global const GpuGuide *guide, Basis basis, float3 normal,
                                    Points u, float4 *weights)
{
    const int4 is_guided = u.x >= 0.5f;
    const float4 x = 2.0f * u.x - (is_guided ? (float4)1.0f : 0.0f);
    const float2 xs = is_guided.even ? x.even : x.odd, ys = is_guided.even ? u.y.even : u.y.odd;
    const Directions plain = cosine_directions(normal, (Points){x, u.y});
    const Directions guided = directions_from_basis(
        basis, guide_directions(guide, (float2)(xs.x, ys.x), (float2)(xs.y, ys.y)));
    const Directions d = {is_guided ? guided.x : plain.x, is_guided ? guided.y : plain.y,
                          is_guided ? guided.z : plain.z};
    const float4 pdf = components_along(d, normal) * M_1_PI_F;
    *weights =
        pdf > 0.0f ? 2.0f * pdf / (pdf + guide_pdfs(guide, directions_to_basis(basis, d))) : 0.0f;
    return d;
}

/* mirror_above_face, four at a time. */
INLINE Directions mirror_above_face4(Directions d, float3 face)
{
    const float4 height = components_along(d, face), sunk = height < 0.0f ? 2.0f * height : 0.0f;
    return (Directions){d.x - face.x * sunk, d.y - face.y * sunk, d.z - face.z * sunk};
}

INLINE void add_rays(Gather *gather, const Quad *quad)
{
    const Interaction surface = quad->surface;
    const Points u = sequence_points(quad->sequence, quad->first, 0);
    float4 weights = 1.0f, bins = -1.0f;
    const Directions sampled =
        quad->guide && gather->batch.is_final
            ? guided_directions(quad->guide, quad->basis, surface.normal, u, &weights)
            : cosine_directions(surface.normal, u);
    if (quad->guide && !gather->batch.is_final) {
        const Directions d = directions_to_basis(quad->basis, sampled);
        bins = d.z > 0.0f ? convert_float4(bins_of(d, stretch_at(d.x, d.y))) : -1.0f;
    }
    const float4 pdfs =
        components_along(sampled, surface.normal) * (M_1_PI_F * RAYS_PER_LIGHT_SAMPLE);
    const Directions directions = mirror_above_face4(sampled, surface.face_normal);
#pragma unroll
    for (uint i = 0; i < QUAD; i++) {
        if (i >= quad->count || !(element(weights, i) > 0.0f))
            continue;
        const uint slot = gather->ray_count++;
        const float3 direction = direction_of(&directions, i);
        const int bin = (int)element(bins, i);
        aim_far(&gather->rays[slot], surface.position, direction);
        gather->ray_payloads[slot] =
            (RayPayload){(float3)(element(weights, i) * quad->open_indirect), direction,
                         quad->receiver, side_of(quad, i)};
        gather->bins[slot] = bin < 0 ? 0 : &quad->guide->bins[bin];
        start_path(&gather->paths[slot], element(pdfs, i), quad->random ^ 0x5bd1e995u * i,
                   quad->is_hidden);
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
} TexelJob;

INLINE void start_job(const Pass *pass, Gather *gather, uint receiver, TexelJob *job)
{
    const GpuBatch *batch = &gather->batch;
    job->at = chunk_texel(pass, receiver);
    const uint index = texel_index(&pass->atlas, job->at);
    const GpuTexel texel = job->texel = pass->atlas.texels[index];
    const uint end = batch->first_sample + batch->sample_count;
    const uint due = job->quad.due = batch->is_final ? SAMPLES_DUE(texel) : 1u << batch->index_bits;
    job->end = texel.primitive == NO_TRIANGLE ? 0 : min(end, due);
    job->quad.first = batch->first_sample;
    job->quad.receiver = receiver;
    gather->receivers[receiver] = (Receiver){(float3)0.0f, (float3)0.0f, 0.0f};
    if (job->quad.first >= job->end)
        return;
    Quad *quad = &job->quad;
    quad->open_direct = occlusion_factor(gather->baked, index, batch->direct_occlusion);
    quad->open_indirect = occlusion_factor(gather->baked, index, batch->indirect_occlusion);
    /* A hidden texel that the trial found lit may be seen, as in a room modelled from outside. */
    quad->is_hidden =
        (texel.flags & (TEXEL_BURIED | TEXEL_IN_VOID)) && (!batch->is_final || due <= SAMPLE_STEP);
    /* Neighbours take adjacent stretches of one sequence: with gaps, all would miss alike. */
    quad->sequence =
        sequence_of_texel(job->at, 0, SEED_GATHER + 2 * batch->bounces + batch->is_final);
    if (quad->sequence.start & ((1u << batch->thinning) - 1)) {
        job->end = 0;
        return;
    }
    quad->sequence.start = (quad->sequence.start >> batch->thinning) * due;
    const uint seed = mix_pair(index, quad->sequence.seed);
    job->places = sobol_points(QUAD * shuffled(quad->first / (QUAD * QUAD), seed), seed);
    job->order = seed >> 30;
    quad->guide = 0;
    if (!gather->guides || (quad->is_hidden && !batch->is_final))
        return;
    const SurfacePoint anchor = anchor_of(&pass->scene, texel);
    const uint facing = facing_of(&pass->scene, anchor);
    __global GpuGuide *guide =
        &gather->guides[guide_number(&pass->scene, batch->guides, anchor, facing)];
    quad->basis = basis_of_facing(facing);
    quad->guide = !batch->is_final || is_in_use(guide) ? guide : 0;
}

INLINE void add_quad(const Pass *pass, Gather *gather, TexelJob *job)
{
    Quad *quad = &job->quad;
    const float2 place = nth_point(job->places, (quad->first / QUAD ^ job->order) % QUAD);
    quad->surface =
        interaction_at(&pass->scene, sample_texel(pass, job->at, job->texel, place), false);
    quad->count = min(job->end - quad->first, (uint)QUAD);
    quad->random = mix_pair(quad->sequence.seed, quad->sequence.start + quad->first);
    add_shadows(gather, quad);
    add_rays(gather, quad);
    quad->first += QUAD;
}

/* One loop, so that a compiler which inlines everything has the tracer in it only once. */
INLINE void gather_chunk(const Pass *pass, Gather *gather)
{
    TexelJob job;
    job.quad.first = job.end = 0;
    uint started = 0;
    for (bool is_over = false; !is_over;) {
        while (job.quad.first >= job.end && started < CHUNK_TEXELS)
            start_job(pass, gather, started++, &job);
        is_over = job.quad.first >= job.end;
        if (!is_over)
            add_quad(pass, gather, &job);
        const uint room = is_over ? STREAM_RAYS : QUAD;
        if (gather->ray_count + room > STREAM_RAYS)
            flush_rays(gather);
        if (gather->shadow_count + room > STREAM_RAYS)
            flush_shadows(gather);
    }
}

/* Adds one batch's samples. In w, the final gather leaves its first half less its second, which is
 * pure noise. A prepass leaves the sum of squares there, and trains the guides if given any. */
NOT_INLINED void add_batch(const Pass *pass, const GpuBatch *batch, __global GpuGuide *guides,
                           __global const float4 *baked, __global float4 *sums,
                           __global float4 *directions)
{
    Gather gather;
    gather.scene = &pass->scene;
    gather.cache = cache_for(&pass->atlas, *batch);
    gather.batch = *batch;
    gather.guides = guides;
    gather.baked = baked;
    gather.ray_count = gather.shadow_count = 0;
    gather_chunk(pass, &gather);
    for (uint i = 0; i < CHUNK_TEXELS; i++) {
        const uint index = texel_index(&pass->atlas, chunk_texel(pass, i));
        const Receiver *receiver = &gather.receivers[i];
        sums[index] = (batch->first_sample ? sums[index] : 0.0f) +
                      (float4)(receiver->color, receiver->noise) * (float)(1 << batch->thinning);
        if (directions)
            directions[index].xyz += receiver->direction;
    }
}

__kernel void gather_light(PASS_PARAMETERS, GpuBatch batch, __global GpuGuide *guides,
                           __global const float4 *baked, __global float4 *sums,
                           __global float4 *directions)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (leads_chunk(&pass))
        add_batch(&pass, &batch, guides, baked, sums, directions);
}

/* Turns sums into means. A `sample_count` of 0 stands for each texel's own. */
__kernel void average_samples(PASS_PARAMETERS, uint sample_count, __global float4 *sums,
                              __global float4 *directions)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const uint count = sample_count ? sample_count : SAMPLES_DUE(pass.atlas.texels[pass.item]);
    const float4 sum = sums[pass.item];
    sums[pass.item] = sum / max_real(count, 1.0f);
    if (directions)
        directions[pass.item] /= max_real(luminance3f(sum.xyz), 1e-20f);
}

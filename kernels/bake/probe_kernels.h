/* The light at each probe, and what surrounds it. */
#pragma once

#include "bake/atlas.h"
#include "bake/path_stream.h"
#include "lighting/glass.h"
#include "lighting/harmonics.h"

enum { ENCLOSURE_RAYS = 48, SOFT_SHADOW_RAYS = 32, SEED_PROBE = 0x30000000 };

INLINE void add_harmonics(__global float (*sh)[3], float3 color, float3 direction)
{
    /* NaN fails this test too. */
    if (!(largest3f(color) > 0.0f && mean3f(color) < 1e18f))
        return;
    float weights[SH_TERMS];
    sh_project(SPREAD3(direction), weights);
#pragma unroll
    for (int i = 0; i < SH_TERMS; i++) {
        sh[i][0] += color.x * weights[i];
        sh[i][1] += color.y * weights[i];
        sh[i][2] += color.z * weights[i];
    }
}

/* The rays end a cell beyond the farthest lookup. Their directions are probe_wall_ray's. */
NOT_INLINED void find_walls(const TraceScene *scene, __global GpuProbe *probe)
{
    for (int i = 0; i < PROBE_WALL_RAYS; i++) {
        const int place = i + (i >= 13);
        const int3 step = (int3)(place % 3, place / 3 % 3, place / 9) - 1;
        const Ray ray = {FLOAT3(probe->position), normalize3f(convert_float3(step)),
                         3.5f * probe->cell};
        const Hit hit = trace_closest(scene, ray);
        if (is_miss(hit) || hit.is_cutout)
            continue;
        const float3 normal = triangle_at(scene, hit.point).face_normal;
        const int3 bytes =
            convert_int3_rte(normal * copysign(127.0f, dot3f(normal, ray.direction))) & 255;
        probe->wall_distances[i] = hit.back ? -hit.distance : hit.distance;
        probe->wall_normals[i] = bytes.x | bytes.y << 8 | bytes.z << 16;
    }
}

__kernel void validate_probes(PASS_PARAMETERS, __global GpuProbe *probes)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    const TraceScene *scene = &pass.scene;
    __global GpuProbe *probe = &probes[pass.item];
    uint axis_backs = 0;
    float backs = 0.0f, counted = 0.0f, distance = 0.0f;
    /* The six axes first. Only if one meets a back face does a Fibonacci spiral follow. */
    for (uint i = 0; i < (axis_backs > 0 ? ENCLOSURE_RAYS + 6 : 6); i++) {
        const float turn = 0.381966f * i;
        const float3 axis = (float3)(i / 2 == 0, i / 2 == 1, i / 2 == 2) * (i % 2 ? 1.0f : -1.0f);
        const float2 u = (float2)((i - 5.5f) / ENCLOSURE_RAYS, turn - floor(turn));
        const Ray ray = {FLOAT3(probe->position), i < 6 ? axis : sphere_direction(u), FAR};
        const Hit hit = trace_closest(scene, ray);
        const bool solid = !is_miss(hit) && !hit.is_cutout;
        const bool twin = solid && hit.back && has_opposite_face(scene, ray, hit);
        const bool back = solid && hit.back && !twin;
        if (i < 6) {
            axis_backs += back;
            probe->reach[i / 2][i % 2] = !solid ? FAR : hit.back ? -hit.distance : hit.distance;
        } else if (!twin) {
            counted += 1.0f;
            backs += back;
            distance += back ? hit.distance : 0.0f;
        }
    }
    probe->back_share = backs / max_real(counted, 1.0f);
    probe->back_distance = distance / max_real(backs, 1.0f);
    if (probe->cell > 0.0f)
        find_walls(scene, probe);
}

INLINE float distance_to_volume(__global const GpuLight *light, float3 position)
{
    if (light->type == LIGHT_DIRECTIONAL)
        return 0.0f;
    const float3 offset = position - FLOAT3(light->position);
    const float distance = length3f(offset);
    float outside = max_real(distance - 1.0f / sqrt(light->inverse_range_squared), 0.0f);
    if (light->type == LIGHT_SPOT) {
        const float along = dot3f(offset, FLOAT3(light->direction));
        const float across = sqrt(max_real(square(distance) - square(along), 0.0f));
        const float sin_outer = sqrt(1.0f - square(light->cos_outer));
        const bool behind = along * light->cos_outer + across * sin_outer < 0.0f;
        outside = max_real(outside, behind && along < distance * light->cos_outer
                                        ? distance
                                        : across * light->cos_outer - along * sin_outer);
    }
    return outside;
}

/* A probe stands for its whole cell, so a light is taken to be at least 0.4 cells away. Otherwise
 * one that happens to be next to a light would make the cell glare. A cookie is blurred to match.
 */
INLINE float3 cell_color(const TraceScene *scene, __global const GpuLight *light,
                         __global const GpuProbe *probe)
{
    float3 position = FLOAT3(probe->position);
    const float3 offset = position - FLOAT3(light->position);
    if (light->type != LIGHT_DIRECTIONAL && length3f(offset) < 0.4f * probe->cell)
        position = FLOAT3(light->position) + normalize3f(offset) * (0.4f * probe->cell);
    return FLOAT3(light->color) * light_arrival(light, SPREAD3(position)).attenuation *
           pattern_at(scene, light, position, 0.5f * probe->cell);
}

/* One punctual light. Occlusion is baked up to a cell's diagonal, 1.75 cells, beyond the light's
 * volume: zeros just outside it would darken what is interpolated inside. */
__kernel void light_probes(PASS_PARAMETERS, uint light_index, __global GpuProbe *probes)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (pass.idle)
        return;
    __global GpuProbe *probe = &probes[pass.item];
    __global const GpuLight *light = &pass.scene.lights[light_index];
    const float3 position = FLOAT3(probe->position);
    const float outside = distance_to_volume(light, position);
    if (outside > 1.75f * probe->cell)
        return;
    const uint count = light->radius > 0.0f ? SOFT_SHADOW_RAYS : 1;
    float visibility = 0.0f;
    float3 direction = 0.0f, tinted = 0.0f;
    for (uint i = 0; i < count; i++) {
        const LightSample sample = sample_light(light, position, sobol_point(i, pass.item));
        const float3 transmittance = shadow_transmittance(&pass.scene, &sample);
        const float grey = grey_part(SPREAD3(transmittance));
        visibility += grey / count;
        tinted += (transmittance - grey) / count;
        direction = sample.direction;
    }
    add_harmonics(probe->direct,
                  cell_color(&pass.scene, light, probe) *
                      (light->mode == LIGHT_BAKED ? tinted + visibility : tinted),
                  direction);
    if (light->channel != NO_CHANNEL && outside < probe->nearest_light[light->channel]) {
        probe->nearest_light[light->channel] = outside;
        probe->occlusion[light->channel] = visibility;
    }
}

/* The list holds several copies of the `probe_count` probes, and each takes its own samples. */
NOT_INLINED void gather_at_probe(const Pass *pass, const GpuBatch *given, uint probe_count,
                                 __global GpuProbe *probes)
{
    const TraceScene *scene = &pass->scene;
    __global GpuProbe *probe = &probes[pass->item];
    const GpuBatch batch = *given;
    const Cache cache = cache_for(&pass->atlas, batch);
    const Sequence sequence = {pass->item / probe_count << batch.index_bits,
                               mix_pair(pass->item % probe_count, SEED_PROBE)};
    const float3 position = FLOAT3(probe->position);
    const GpuLightList lights = lights_for(scene, false);
    const float pdf = 0.25f * M_1_PI_F;
    const uint end = batch.first_sample + batch.sample_count;
    StreamRay queries[STREAM_RAYS];
    PathState paths[STREAM_RAYS];
    uint count = 0;
    for (uint first = batch.first_sample; first < end; first += QUAD) {
        uint random = mix_pair(sequence.seed, sequence.start + first);
        for (uint kind = !has_area_lights(lights); kind < 1u + has_emission(scene); kind++) {
            const Points u = light_points(sequence, first, kind);
            for (uint i = 0; i < LIGHT_SAMPLES; i++) {
                const LightSample sample = sample_gathered_light(scene, lights, kind, position,
                                                                 0.0f, nth_point(u, i), &random);
                add_harmonics(probe->gathered,
                              sample.color * weighted_transmittance(scene, &sample, pdf),
                              sample.direction);
            }
        }
        const Points u = sequence_points(sequence, first, 0), circle = on_circles(u.y);
        const float4 z = 1.0f - 2.0f * u.x, radius = sqrt(1.0f - z * z);
        const Directions directions = {circle.x * radius, circle.y * radius, z};
        for (uint i = 0; i < QUAD; i++, count++) {
            aim_far(&queries[count], position, direction_of(&directions, i));
            start_path(&paths[count], pdf * RAYS_PER_LIGHT_SAMPLE, mix_pair(random, i), false);
        }
        if (count < STREAM_RAYS && first + QUAD < end)
            continue;
        trace_path_stream(scene, &cache, queries, count, batch.bounces, paths);
        for (uint i = 0; i < count; i++)
            add_harmonics(probe->gathered, paths[i].radiance * (M_1_PI_F / pdf),
                          queries[i].ray.direction);
        count = 0;
    }
}

__kernel void gather_probes(PASS_PARAMETERS, GpuBatch batch, uint probe_count,
                            __global GpuProbe *probes)
{
    const Pass pass = PASS_FROM_PARAMETERS;
    if (!pass.idle)
        gather_at_probe(&pass, &batch, probe_count, probes);
}

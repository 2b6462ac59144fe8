/* Next-event estimation for the sources that a ray can also hit: emissive triangles and the sky. */
#pragma once

#include "trace/lights.h"
#include "trace/sky.h"

/* Uniform by area. */
INLINE float2 sample_triangle(float2 u)
{
    const float root = sqrt(u.x);
    return (float2)(root * (1.0f - u.y), root * u.y);
}

/* Per unit area. An instance is picked first, and then one of its triangles. */
INLINE float emitter_area_pdf(const TraceScene *scene, SurfacePoint point, Triangle t)
{
    if (!is_instanced(point.instance))
        return scene->triangles[point.triangle].emitter_pdf;
    __global const GpuTraceInstance *instance = &scene->instances[point.instance];
    if (instance->emitter_probability == 0.0f)
        return 0.0f;
    __global const GpuEmitter *entries = scene->emitters + instance->first_emitter;
    __global const GpuEmitter *entry =
        entries + entries[point.triangle - instance->first_triangle].index;
    const float area = 0.5f * abs_real(dot3f(cross(t.edges[0], t.edges[1]), t.face_normal));
    return instance->emitter_probability * (entry[1].cdf - entry->cdf) / max_real(area, 1e-30f);
}

/* Per steradian, that sample_emission picks the point at which a ray ends. */
INLINE float emitter_pdf(const TraceScene *scene, SurfacePoint point, float3 direction,
                         float distance)
{
    const Triangle t = triangle_at(scene, point);
    return emitter_area_pdf(scene, point, t) * square(distance) /
           max_real(abs_real(dot3f(direction, t.face_normal)), 1e-9f);
}

/* The entry that `u` falls in; `u` becomes its place within that entry. */
INLINE uint pick_emitter(__global const GpuEmitter *entry, uint count, float *u)
{
    for (uint left = count; left > 1; left -= left / 2)
        entry += entry[left / 2].cdf <= *u ? left / 2 : 0;
    *u = saturate((*u - entry->cdf) / (entry[1].cdf - entry->cdf));
    return entry->index;
}

INLINE SurfacePoint pick_emitter_point(const TraceScene *scene, float2 u)
{
    float first = u.x, second = u.y;
    const uint index = pick_emitter(scene->emitters, scene->info.emitter_count, &first);
    if (!HAS_INSTANCES || !(index & EMITTER_IS_INSTANCE))
        return (SurfacePoint){FLATTENED, index, sample_triangle((float2)(first, second))};
    /* The second number picks the triangle, since the first has few digits left. */
    __global const GpuTraceInstance *instance = &scene->instances[index & ~EMITTER_IS_INSTANCE];
    const uint triangle =
        pick_emitter(scene->emitters + instance->first_emitter, instance->triangle_count, &second);
    return (SurfacePoint){index & ~EMITTER_IS_INSTANCE, instance->first_triangle + triangle,
                          sample_triangle((float2)(first, second))};
}

INLINE LightSample sample_emitters(const TraceScene *scene, float3 position, float2 u)
{
    const SurfacePoint point = pick_emitter_point(scene, u);
    const Triangle t = triangle_at(scene, point);
    const float3 target = triangle_position(t, point.uv), face = t.face_normal;
    const bool back = dot3f(target - position, face) > 0.0f;
    const Ray ray = shadow_ray_to(position, target + face * (back ? -t.ray_offset : t.ray_offset));
    const Ray exact = ray_between(position, target);
    const float pdf = emitter_pdf(scene, point, exact.direction, exact.length);
    if (!(pdf > 0.0f))
        return (LightSample){0};
    return (LightSample){emission_at(scene, point, back) *
                             (coverage_at(scene, point) * M_1_PI_F / pdf),
                         exact.direction, ray, 0, pdf};
}

/* Whether sample_emission has anything to pick. */
INLINE bool has_emission(const TraceScene *scene)
{
    return scene->info.sky_probability > 0.0f || scene->info.emitter_count > 0;
}

INLINE LightSample sample_emission(const TraceScene *scene, float3 position, float2 u)
{
    const float probability = scene->info.sky_probability;
    if (u.x >= probability)
        return sample_emitters(scene, position,
                               (float2)((u.x - probability) / (1.0f - probability), u.y));
    const SkySample sky = sample_sky(scene, (float2)(u.x / probability, u.y));
    const float pdf = sky.pdf * probability;
    if (!(pdf > 0.0f))
        return (LightSample){0};
    return (LightSample){
        sky.radiance * (M_1_PI_F / pdf), sky.direction, {position, sky.direction, FAR}, 0, pdf};
}

/* What a ray finds at a hit that emits, and where it escapes. It was picked with `pdf`, and both
 * are weighted against sample_emission by multiple importance sampling. */
INLINE float emitter_mis_weight(const TraceScene *scene, Hit hit, float3 direction, float pdf)
{
    return mis_weight(pdf, emitter_pdf(scene, hit.point, direction, hit.distance));
}

INLINE float3 escaped_radiance(const TraceScene *scene, float3 direction, float pdf)
{
    const SkySample sky = sky_lookup(scene, direction);
    return sky.radiance * mis_weight(pdf, sky.pdf * scene->info.sky_probability);
}

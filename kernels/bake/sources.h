/* Samples of the light that comes straight from lights, emitters and the sky. */
#pragma once

#include "bake/sky.h"
#include "bake/trace.h"
#include "lighting/attenuation.h"

/* Times the cosine at the receiver and the ray's transmittance, `color` is irradiance over pi. */
typedef struct {
    float3 color, direction;
    Ray ray;       /* of length 0 where nothing can shadow it */
    uint passes;   /* the TRIANGLE_ flags of surfaces that do not shadow it */
    float density; /* per steradian; 0 for a source that a gathering ray cannot meet */
} Arrival;

INLINE float arrival_transmittance(const World *world, const Arrival *arrival)
{
    return trace_transmittance(world, arrival->ray, (Passage){arrival->passes, 0, 0});
}

/* Stops short, so that a light which lies on a surface is not shadowed by it. */
INLINE Ray ray_to_source(float3 from, float3 to)
{
    Ray ray = ray_between(from, to);
    ray.length = ray.length * 0.9999f - largest3f(fabs(to)) * 0x1p-20f;
    return ray;
}

/* A source's size softens its shadow but leaves its light as the renderer computes it. */
INLINE Arrival punctual_arrival(__global const GpuLight *light, float3 position, float2 u)
{
    const LightArrival centre = light_arrival(light, SPREAD3(position));
    const float3 direction = from_real3(centre.to_light);
    float3 spread = 0.0f;
    if (light->radius > 0.0f)
        spread = frame_apply(frame_about(direction), (float3)(in_disc(u) * light->radius, 0.0f));
    const Ray ray = light->type == LIGHT_DIRECTIONAL
                        ? (Ray){position, normalize3f(direction + spread), FAR}
                        : ray_to_source(position, FLOAT3(light->position) + spread);
    return (Arrival){FLOAT3(light->color) * centre.attenuation, direction, ray, TRIANGLE_NO_SHADOW,
                     0.0f};
}

INLINE float light_area(__global const GpuLight *light)
{
    return light->half_size[0] * light->half_size[1] * (light->shape == AREA_DISC ? M_PI_F : 4.0f);
}

/* Picks a point of the light. Close up, where that alone would be noisy, half the samples pick a
 * direction towards its plane instead. */
INLINE Arrival area_arrival(__global const GpuLight *light, float3 position, float2 u)
{
    const float3 axis = FLOAT3(light->direction), right = FLOAT3(light->right);
    const Frame frame = {right, cross(axis, right), axis};
    const float3 offset = position - FLOAT3(light->position);
    const float3 p = (float3)(dot3f(offset, frame.x), dot3f(offset, frame.y), dot3f(offset, axis));
    const float2 size = FLOAT2(light->half_size);
    const float by_direction = dot3f(p, p) < 2.0f * dot2f(size, size) ? 0.5f : 0.0f;
    float2 point;
    bool on_light = p.z > 0.0f;
    if (u.x < by_direction) {
        const float3 d = cosine_direction((float2)(u.x * 2.0f, u.y));
        point = (p.xy + d.xy * (p.z / d.z)) / size;
        on_light &= light->shape == AREA_DISC
                        ? dot2f(point, point) <= 1.0f
                        : abs_real(point.x) <= 1.0f && abs_real(point.y) <= 1.0f;
    } else {
        u.x = (u.x - by_direction) / (1.0f - by_direction);
        point = light->shape == AREA_DISC ? in_disc(u) : u * 2.0f - 1.0f;
    }
    if (!on_light)
        return (Arrival){0};
    const float3 target =
        FLOAT3(light->position) + frame_apply(frame, (float3)(point * size, 0.0f));
    const float distance = length3f(target - position), cosine = p.z / distance;
    const float density = by_direction * cosine * M_1_PI_F +
                          (1.0f - by_direction) * square(distance) / (light_area(light) * cosine);
    const float window = saturate(1.0f - square(square(distance) * light->inverse_range_squared));
    const Ray ray = ray_to_source(position, target);
    return (Arrival){FLOAT3(light->color) * (window * M_1_PI_F / density), ray.direction, ray,
                     TRIANGLE_NO_SHADOW, 0.0f};
}

INLINE Arrival arrival_from_light(__global const GpuLight *light, float3 position, float2 u)
{
    Arrival arrival = light->type == LIGHT_AREA ? area_arrival(light, position, u)
                                                : punctual_arrival(light, position, u);
    if (light->shadows == SHADOWS_NONE)
        arrival.ray.length = 0.0f;
    return arrival;
}

/* About how much a light gives, and 0 only where it gives nothing. A probe's normal is zero. */
INLINE float light_promise(__global const GpuLight *light, float3 position, float3 normal)
{
    const float strength = mean3f(FLOAT3(light->color));
    if (light->type != LIGHT_AREA) {
        const LightArrival arrival = light_arrival(light, SPREAD3(position));
        return strength * arrival.attenuation * (dot3f(from_real3(arrival.to_light), normal) >= 0);
    }
    const float3 offset = position - FLOAT3(light->position);
    const float area = light_area(light);
    return dot3f(offset, FLOAT3(light->direction)) > 0.0f
               ? strength * area / (M_PI_F * dot3f(offset, offset) + area)
               : 0.0f;
}

/* Bounds the work per sample: of more lights than this, every n-th is considered. */
enum { LIGHT_CANDIDATES = 32 };

/* One of the lights from `first` on, picked by promise, standing for them all. */
INLINE Arrival arrival_from_lights(const World *world, uint first, float3 position, float3 normal,
                                   float2 pick, float2 u)
{
    const uint end = world->info.light_count;
    const uint stride = (end - first + LIGHT_CANDIDATES - 1) / LIGHT_CANDIDATES;
    float total = 0.0f, chosen_promise = 0.0f, coin = pick.x;
    uint chosen = 0;
    for (uint i = first + (uint)(pick.y * stride); i < end; i += stride) {
        const float promise = light_promise(&world->lights[i], position, normal);
        if (!(promise > 0.0f))
            continue;
        total += promise;
        const float chance = promise / total;
        if (coin < chance) {
            chosen = i;
            chosen_promise = promise;
            coin /= chance;
        } else {
            coin = (coin - chance) / (1.0f - chance);
        }
    }
    if (chosen_promise == 0.0f)
        return (Arrival){0};
    Arrival arrival = arrival_from_light(&world->lights[chosen], position, u);
    arrival.color *= total / chosen_promise * stride;
    return arrival;
}

INLINE Spot spot_in_triangle(uint triangle, float2 u)
{
    const float root = sqrt(u.x);
    return (Spot){triangle, (float2)(root * (1.0f - u.y), root * u.y)};
}

/* Per steradian, for a ray that ends on an emitter. */
INLINE float emitter_density(const World *world, uint triangle, float3 direction, float distance)
{
    __global const GpuTriangle *t = &world->triangles[triangle];
    return t->emitter_density * square(distance) /
           max_real(abs_real(dot3f(direction, FLOAT3(t->face_normal))), 1e-9f);
}

INLINE Arrival arrival_from_emitters(const World *world, float3 position, float2 u)
{
    __global const GpuEmitter *emitter = world->emitters;
    for (uint left = world->info.emitter_count; left > 1; left -= left / 2)
        emitter += emitter[left / 2].share_below <= u.x ? left / 2 : 0;
    u.x = saturate((u.x - emitter->share_below) / (emitter[1].share_below - emitter->share_below));
    const Spot spot = spot_in_triangle(emitter->triangle, u);
    __global const GpuTriangle *t = &world->triangles[spot.triangle];
    const float3 point = spot_position(world, spot), face = FLOAT3(t->face_normal);
    const bool back = dot3f(point - position, face) > 0.0f;
    const Ray ray = ray_to_source(position, point + face * (back ? -t->lift : t->lift));
    const Ray exact = ray_between(position, point);
    const float density = emitter_density(world, spot.triangle, exact.direction, exact.length);
    if (!(density > 0.0f))
        return (Arrival){0};
    return (Arrival){emission_at(world, spot, back) *
                         (coverage_at(world, spot) * M_1_PI_F / density),
                     exact.direction, ray, 0, density};
}

INLINE bool has_glow(const World *world)
{
    return world->info.sky_share > 0.0f || world->info.emitter_count > 0;
}

/* From the sources that gathering rays can also meet: emitters and a sky image. */
INLINE Arrival arrival_from_glow(const World *world, float3 position, float2 u)
{
    const float share = world->info.sky_share;
    if (u.x >= share)
        return arrival_from_emitters(world, position,
                                     (float2)((u.x - share) / (1.0f - share), u.y));
    const SkySample sky = sky_sample(world, (float2)(u.x / share, u.y));
    const float density = sky.density * share;
    if (!(density > 0.0f))
        return (Arrival){0};
    return (Arrival){sky.radiance * (M_1_PI_F / density),
                     sky.direction,
                     {position, sky.direction, FAR},
                     0,
                     density};
}

/* Against the gathering rays, which have `ray_density` in that direction. */
INLINE float arrival_weight(const Arrival *arrival, float ray_density)
{
    return arrival->density > 0.0f ? mis_weight(arrival->density, ray_density) : 1.0f;
}

INLINE float weighed_transmittance(const World *world, const Arrival *arrival, float ray_density)
{
    if (!(largest3f(arrival->color) > 0.0f))
        return 0.0f;
    return arrival_weight(arrival, ray_density) * arrival_transmittance(world, arrival);
}

/* Irradiance over pi on a surface that also gathers with cosine-distributed rays. */
INLINE float3 received(const World *world, const Arrival *arrival, float3 normal)
{
    const float cosine = dot3f(arrival->direction, normal);
    if (!(cosine > 0.0f))
        return 0.0f;
    return arrival->color * (cosine * weighed_transmittance(world, arrival, cosine * M_1_PI_F));
}

/* A point at a triangle's very edge may lie in the plane of the wall that meets it there. */
INLINE Surface surface_met(const World *world, Hit hit, float3 direction)
{
    const Surface met = surface_at(world, hit.spot, hit.back);
    const float lift = world->triangles[hit.spot.triangle].lift;
    const float retreat = min_real(8.0f * lift + 1e-4f * hit.distance, 0.5f * hit.distance);
    return (Surface){met.position - direction * retreat, met.normal, met.face_normal};
}

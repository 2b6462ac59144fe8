/* The light that comes back along a ray through the baked scene. Nothing in it is random. */
#pragma once

#include "lighting/fog.h"
#include "reflect/live_light.h"

/* A cone wider than this, in radians, hides the edge of a mask's shadow. */
#define SHARP_SPREAD 0.02f

/* Up to this roughness a surface that a ray meets is followed as a mirror, and from twice it the
 * probes serve alone. One ray cannot blur, so this is where the blur becomes plain to see. */
#define MIRROR_ROUGHNESS 0.08f

/* A ray ends once less than this share of its light can still change. */
#define FAINT 0.02f

/* Bounds the panes of glass, blended layers and mirrors that one ray goes on from. */
enum { MOST_SEGMENTS = 8 };

INLINE bool is_capture(const LitScene *scene) { return scene->baked.traced_layout.width == 0; }

NOT_INLINED void find_surroundings(const LitScene *scene, const HitPoint *at, const HitLight *light,
                                   Reflectors *r)
{
    const Point point = {SPREAD3(at->position), 0.0f, true};
    r->patches = 1;
    r->points = &point;
    const SkyOcclusion occlusion = {light->is_lightmapped ? &at->instance->lightmap : 0,
                                    light->coord, false, light->baked.sky_occlusion};
    if (add_probes(&scene->baked, (PointBounds){at->position, at->position}, r))
        add_sky(&scene->baked, scene->frame, scene->sky_texels, &occlusion, r, 0);
    add_unexplained_light(scene->frame, r);
    r->bounce[0] = splat3(0.0f);
    if (!is_capture(scene))
        find_gloss_bounce(&scene->baked, r);
}

typedef struct {
    float3 radiance;    /* but for what `mirrored` and `transmitted` are to bring */
    float3 mirrored;    /* the factor on the light from the mirror direction */
    float3 transmitted; /* and on that from behind */
    float3 probe_light; /* the probes' answer for the mirror direction */
} Shaded;

INLINE Shaded shade_hit(const LitScene *scene, const HitPoint *at, const Cone *cone)
{
    __global const GpuFrame *frame = scene->frame;
    const HitMaterial m = hit_material(scene, at, cone->direction);
    Shaded out = {m.emission * m.coverage, (float3)0.0f,
                  m.transmittance * m.coverage + (1.0f - m.coverage), (float3)0.0f};
    if (at->material->unlit)
        return out;
    const float3 to_eye = -cone->direction;
    const real3 normal = SPREAD3(at->normal), eye = SPREAD3(to_eye);
    HitLight light = hit_light(scene, at);
    /* A highlight narrower than the cone would flicker. */
    Reflectance widened = m.reflectance;
    widened.smoothness = min_real(widened.smoothness, 1.0f - sqrt(min_real(cone->spread, 1.0f)));
    /* One in a probe would show from every side, like paint. */
    Reflectance for_lights = widened;
    for_lights.smoothness = min_real(widened.smoothness, is_capture(scene) ? 0.5f : 1.0f);
    const float3 direct =
        live_light_at_hit(scene, at, for_lights, to_eye, cone->spread < SHARP_SPREAD, &light);
    const real3 received = add3(light.baked.light, SPREAD3(light.realtime));
    const float roughness = 1.0f - m.reflectance.smoothness;
    Reflectors around;
    around.traced = 0;
    set_reflector(&around, 0, true, normal, eye, widened, received);
    find_surroundings(scene, at, &light, &around);
    out.probe_light = from_real3(around.specular[0]);
    const float3 gloss = from_real3(brdf_indirect(frame->brdf, frame->profile, m.reflectance,
                                                  normal, eye, splat3(0.0f), splat3(m.occlusion))) *
                         m.coverage;
    const float3 diffuse =
        from_real3(mul3(m.reflectance.diffuse, add3(received, around.bounce[0]))) * m.occlusion;
    out.mirrored = gloss * saturate(2.0f - roughness * (1.0f / MIRROR_ROUGHNESS));
    out.radiance += (direct + diffuse) * m.coverage + (gloss - out.mirrored) * out.probe_light;
    return out;
}

/* A curved mirror widens the cone. */
INLINE Cone cone_from(const HitPoint *at, const Cone *incoming, float3 direction)
{
    const float width = incoming->width + incoming->spread * at->distance;
    const float height = dot3f(direction, at->face_normal);
    return (Cone){ray_start(at), direction - at->face_normal * (2.0f * min_real(height, 0.0f)),
                  width, incoming->spread + 2.0f * at->curvature * width};
}

/* The transmittance from `start`, a distance from the camera, over `length` more. */
INLINE float fog_between(__global const GpuFrame *frame, float start, float length)
{
    if (frame->fog_mode == FOG_NONE || start < 0.0f)
        return 1.0f;
    const float before = fog_transmittance(frame->fog_mode, start, frame->fog_density,
                                           frame->fog_start, frame->fog_end);
    return saturate(fog_transmittance(frame->fog_mode, start + length, frame->fog_density,
                                      frame->fog_start, frame->fog_end) /
                    max_real(before, 1e-6f));
}

/* `first` is the cone's own closest hit. `travelled` is the distance from the camera to its origin,
 * or negative to leave fog out. Of a ray that both passes and mirrors, the mirrored part ends at
 * the probes. */
NOT_INLINED void follow_cone(const LitScene *scene, const Cone *start, const Hit *first,
                             float travelled, float3 *radiance)
{
    __global const GpuFrame *frame = scene->frame;
    Cone cone = *start;
    Hit hit = *first;
    float3 sum = 0.0f, throughput = 1.0f;
    for (uint segment = 1; !is_miss(hit); segment++) {
        HitPoint at;
        find_hit_point(scene, id_of_hit(scene, hit), &cone, &at);
        const float clear = fog_between(frame, travelled, at.distance);
        travelled += travelled < 0.0f ? 0.0f : at.distance;
        sum += throughput * FLOAT3(frame->fog_color) * (1.0f - clear);
        throughput *= clear;
        /* As in a frame, a one-sided layer shows only its front. */
        const bool is_layer = is_glass(at.material) || at.material->alpha_mode == ALPHA_BLEND;
        const Shaded shaded = is_layer && at.is_back && !at.material->double_sided
                                  ? (Shaded){.transmitted = (float3)1.0f}
                                  : shade_hit(scene, &at, &cone);
        const bool passes = largest3f(shaded.transmitted) > 0.0f;
        const float3 onward = throughput * (passes ? shaded.transmitted : shaded.mirrored);
        const bool ends = segment == MOST_SEGMENTS || !(largest3f(onward) > FAINT);
        sum += throughput * shaded.radiance;
        if (passes || ends)
            sum += throughput * shaded.mirrored * shaded.probe_light;
        if (ends) {
            *radiance = sum;
            return;
        }
        throughput = onward;
        if (passes) {
            cone.width += cone.spread * at.distance;
            cone.origin = at.position - at.face_normal * at.ray_offset;
        } else {
            cone = cone_from(
                &at, &cone,
                from_real3(mirror_direction(SPREAD3(at.normal), SPREAD3(-cone.direction))));
        }
        hit = trace_closest(&scene->trace, (Ray){cone.origin, cone.direction, FAR});
    }
    /* GGX's alpha is about half the cone's angle. The first blurred level is for wide cones alone.
     */
    const float blur =
        cone.spread < SHARP_SPREAD ? 0.0f : sqrt(0.5f * (cone.spread - SHARP_SPREAD));
    *radiance = sum + throughput * from_real3(sky_radiance(&frame->sky, scene->sky_texels,
                                                           SPREAD3(cone.direction), blur));
}

#include "selftest/reference/shading.h"

#include "selftest/reference/light.h"

/* In the world: as far as the filter and bias of the self-test's shadow maps reach. */
static const float PENUMBRA = 0.3f;

Vec3 shading_irradiance(const Light *light, Profile profile, Vec3 position, Vec3 normal)
{
    return incident_irradiance(incident_light(light, profile, position), normal);
}

double shading_fade(const Scene *scene, const SurfacePoint *surface)
{
    return shadow_fade_at(&scene->lighting, &scene->camera, surface->position, surface->distance);
}

/* The shapes are convex, so none shadows its own lit side. */
static bool is_blocked(const Scene *scene, const SurfacePoint *surface, Ray ray, bool static_casts)
{
    for (Hit hit = {0}; ray_next_hit(scene, ray, &hit);)
        if (hit.instance != surface->instance && hit.instance->cast_shadows &&
            (static_casts || !hit.instance->is_static))
            return true;
    return false;
}

/* The least and the most that a map may let through, as x and y. */
static Vec2 visibility(const Scene *scene, const Light *light, const SurfacePoint *surface,
                       bool static_casts)
{
    const Profile profile = scene->lighting.profile;
    const Vec3 to_light = incident_light(light, profile, surface->position).to_light;
    if (vec3_dot(surface->normal, to_light) <= 0)
        return (Vec2){0, 1};
    const Vec3 right = vec3_perpendicular(to_light), up = vec3_cross(to_light, right);
    Vec2 range = {1, 0};
    for (int y = -2; y <= 2; y++)
        for (int x = -2; x <= 2; x++) {
            const Vec3 offset = vec3_add_scaled(vec3_scale(right, (float)x), up, (float)y);
            const Vec3 start = vec3_add_scaled(surface->position, offset, PENUMBRA / 2);
            const IncidentLight incident = incident_light(light, profile, start);
            const Ray ray = {start, incident.to_light, 0, incident.distance};
            const float open = !is_blocked(scene, surface, ray, static_casts);
            range = (Vec2){fminf(range.x, open), fmaxf(range.y, open)};
        }
    return range;
}

static MixedMode mixing_of(const Scene *scene, const Light *light)
{
    return light->mode == LIGHT_MIXED ? scene->lighting.mode : MODE_BAKED_INDIRECT;
}

ColorRange shading_mixed_shadow(const Scene *scene, const Bake *bake, size_t index,
                                const SurfacePoint *surface)
{
    const Light *light = &scene->lights[index];
    const Profile profile = scene->lighting.profile;
    const MixedMode mode = mixing_of(scene, light);
    const bool subtractive = mode == MODE_SUBTRACTIVE;
    const double baked = subtractive && surface->is_lightmapped
                             ? 1
                             : formula_channel(surface->mask, bake->roles[index].channel, profile);
    if (light->shadows == SHADOWS_NONE || (subtractive && index > 0))
        return (ColorRange){vec3_splat(baked), vec3_splat(baked)};
    const Vec2 open = visibility(scene, light, surface, mode != MODE_SHADOWMASK && !subtractive);
    const double fade = shading_fade(scene, surface);
    double mixed[2];
    for (int i = 0; i < 2; i++) {
        const double realtime = 1 - light->shadow_strength * (1 - (i ? open.y : open.x));
        mixed[i] = subtractive && profile != PROFILE_URP
                       ? baked * formula_mix(mode, profile, realtime, 1, fade)
                       : formula_mix(mode, profile, realtime, baked, fade);
    }
    return (ColorRange){vec3_splat(mixed[0]), vec3_splat(mixed[1])};
}

static Vec3 response(const Scene *scene, const SurfacePoint *s, IncidentLight direct, Vec3 diffuse,
                     Vec3 reflected)
{
    float color[3];
    for (int c = 0; c < 3; c++)
        color[c] =
            formula_brdf(scene->lighting.profile, s->channels[c],
                         (IncidentChannel){triple_of(s->normal), triple_of(s->to_eye),
                                           triple_of(direct.to_light), vec3_axis(direct.color, c),
                                           vec3_axis(diffuse, c), vec3_axis(reflected, c)});
    return vec3_load(color);
}

static bool is_subtracted(const Scene *scene, const SurfacePoint *surface)
{
    return scene->lighting.mode == MODE_SUBTRACTIVE && surface->is_lightmapped;
}

Vec3 shading_light_buffer(const Scene *scene, const SurfacePoint *s)
{
    const Vec3 sky = scene->lighting.ambient;
    const float openness =
        fminf(fminf(s->baked.x / sky.x, s->baked.y / sky.y), fminf(s->baked.z / sky.z, 1));
    const float metallic = fmaxf(1 - (float)s->channels[0].one_minus_reflectivity / 0.96f, 0);
    const Vec3 mirrored = vec3_lerp(vec3_scale(sky, openness), s->baked, metallic);
    return vec3_add(s->emission,
                    response(scene, s, (IncidentLight){.to_light = s->normal},
                             vec3_scale(s->baked, is_subtracted(scene, s) ? 0 : s->occlusion),
                             vec3_scale(mirrored, s->occlusion)));
}

static Vec3 subtracted_lightmap(const Scene *scene, const SurfacePoint *s, float shadow)
{
    const Light *sun = &scene->lights[0];
    const Vec3 light = shading_irradiance(sun, scene->lighting.profile, s->position, s->normal);
    float color[3];
    for (int c = 0; c < 3; c++)
        color[c] =
            s->channels[c].diffuse * s->occlusion *
            formula_subtractive(vec3_axis(s->baked, c), vec3_axis(light, c), shadow,
                                vec3_axis(scene->lighting.shadow_color, c), sun->shadow_strength);
    return vec3_load(color);
}

static ColorRange light_term(const Scene *scene, const Bake *bake, size_t index,
                             const SurfacePoint *s)
{
    const Light *light = &scene->lights[index];
    const ColorRange shadow = shading_mixed_shadow(scene, bake, index, s);
    if (light->mode == LIGHT_MIXED && is_subtracted(scene, s))
        return index > 0 ? (ColorRange){0}
                         : (ColorRange){subtracted_lightmap(scene, s, shadow.low.x),
                                        subtracted_lightmap(scene, s, shadow.high.x)};
    const Vec3 direct =
        response(scene, s, incident_light(light, scene->lighting.profile, s->position), (Vec3){0},
                 (Vec3){0});
    return (ColorRange){vec3_mul(direct, shadow.low), vec3_mul(direct, shadow.high)};
}

static ColorRange blend(ColorRange under, ColorRange over, double share)
{
    return (ColorRange){vec3_lerp(under.low, over.low, share),
                        vec3_lerp(under.high, over.high, share)};
}

ColorRange shading_along(const Scene *scene, const Bake *bake, Ray ray)
{
    const Hit hit = surface_hit(scene, ray);
    if (!hit.instance)
        return (ColorRange){scene->lighting.ambient, scene->lighting.ambient};
    const SurfacePoint surface = surface_at(scene, bake, ray, &hit);
    const bool is_lit = !scene->materials[hit.instance->material].unlit;
    const Vec3 own = is_lit ? shading_light_buffer(scene, &surface) : surface.emission;
    ColorRange color = {own, own};
    for (size_t i = 0; is_lit && i < scene->light_count; i++) {
        const ColorRange term = light_term(scene, bake, i, &surface);
        color = (ColorRange){vec3_add(color.low, term.low), vec3_add(color.high, term.high)};
    }
    const Fog *fog = &scene->lighting.fog;
    if (fog->mode == FOG_EXPONENTIAL)
        color =
            blend((ColorRange){fog->color, fog->color}, color, exp(-fog->density * hit.distance));
    ray.near = (float)hit.distance + 1e-5f;
    return surface.alpha < 1 ? blend(shading_along(scene, bake, ray), color, surface.alpha) : color;
}

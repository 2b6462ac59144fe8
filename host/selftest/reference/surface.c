#include "selftest/reference/surface.h"

#include "base/color.h"
#include "selftest/reference/filter.h"

/* From 0 to 1, as stored; 1 where the material has no such map. */
static double map_value(const Scene *scene, const Hit *hit, MapKind kind, int channel)
{
    const TextureMap *map = &scene->materials[hit->instance->material].maps[kind];
    if (map->image < 0)
        return 1;
    const Image *image = &scene->images[map->image].bytes;
    Vec2 uv = hit_uv(scene, hit);
    if (map->nearest)
        uv = (Vec2){(floorf(uv.x * image->width) + 0.5f) / image->width,
                    (floorf(uv.y * image->height) + 0.5f) / image->height};
    const Taps taps = taps_at(image->width, image->height, map->wrap_u, map->wrap_v, uv);
    return taps_of_bytes(&taps, image->rgba, channel);
}

static Vec3 map_color(const Scene *scene, const Hit *hit, MapKind kind)
{
    return (Vec3){srgb_to_linear(map_value(scene, hit, kind, 0)),
                  srgb_to_linear(map_value(scene, hit, kind, 1)),
                  srgb_to_linear(map_value(scene, hit, kind, 2))};
}

Hit surface_hit(const Scene *scene, Ray ray)
{
    Hit nearest = {0};
    for (Hit hit = {0}; ray_next_hit(scene, ray, &hit);) {
        const Material *material = &scene->materials[hit.instance->material];
        if (!(hit.is_front || material->double_sided) ||
            (material->alpha_mode == ALPHA_MASK &&
             map_value(scene, &hit, MAP_ALBEDO, 3) < material->alpha_cutoff))
            continue;
        nearest = hit;
        ray.far = (float)hit.distance;
    }
    return nearest;
}

/* Only planes have normal maps here: u runs along their x, and the image's top lies towards -z. */
static Vec3 normal_at(const Scene *scene, const Hit *hit)
{
    const Vec3 a = hit_corner(scene, hit, 0);
    const Vec3 face = vec3_normalize(
        vec3_cross(vec3_sub(hit_corner(scene, hit, 1), a), vec3_sub(hit_corner(scene, hit, 2), a)));
    if (scene->materials[hit->instance->material].maps[MAP_NORMAL].image < 0)
        return face;
    const Vec3 axes[] = {vec3_normalize(hit->instance->transform.x),
                         vec3_scale(vec3_normalize(hit->instance->transform.z), -1), face};
    Vec3 sum = {0};
    for (int c = 0; c < 3; c++)
        sum = vec3_add_scaled(sum, axes[c], 2 * map_value(scene, hit, MAP_NORMAL, c) - 1);
    return vec3_normalize(sum);
}

static void read_material(const Scene *scene, const Hit *hit, SurfacePoint *s)
{
    const Material *material = &scene->materials[hit->instance->material];
    const Vec3 albedo = vec3_mul(material->albedo, map_color(scene, hit, MAP_ALBEDO));
    const double metallic = material->metallic * map_value(scene, hit, MAP_METALLIC_ROUGHNESS, 2);
    const double smoothness =
        1 - (1 - material->smoothness) * map_value(scene, hit, MAP_METALLIC_ROUGHNESS, 1);
    for (int c = 0; c < 3; c++)
        s->channels[c] =
            material->specular_workflow
                ? formula_specular(vec3_axis(albedo, c), vec3_axis(material->specular, c),
                                   vec3_largest(material->specular), smoothness,
                                   scene->lighting.profile)
                : formula_metallic(vec3_axis(albedo, c), metallic, smoothness);
    s->occlusion = map_value(scene, hit, MAP_OCCLUSION, 0);
    s->alpha = material->alpha_mode == ALPHA_BLEND ? material->alpha : 1;
    s->emission = material->unlit
                      ? albedo
                      : vec3_mul(material->emission, map_color(scene, hit, MAP_EMISSION));
}

static void read_lightmap(const Lightmap *map, Profile profile, Vec2 uv, SurfacePoint *s)
{
    const Taps taps = taps_at(map->width, map->height, WRAP_CLAMP, WRAP_CLAMP, uv);
    float light[3], direction[4] = {0.5f, 0.5f, 0.5f, 0.5f};
    for (int c = 0; c < MOST_MASK_CHANNELS; c++)
        s->mask[c] = map->masks[c / 4] ? taps_of_bytes(&taps, map->masks[c / 4], c % 4) : 1;
    for (int c = 0; c < 4; c++)
        direction[c] = map->direction ? taps_of_bytes(&taps, map->direction, c) : direction[c];
    for (int c = 0; c < 3; c++)
        light[c] = formula_directional(
            formula_lightmap(map->encoding, profile, taps_of_halves(&taps, map->color, c),
                             taps_of_halves(&taps, map->color, 3)),
            triple_of(vec3_load(direction)), direction[3], triple_of(s->normal));
    s->baked = vec3_load(light);
    s->is_lightmapped = true;
}

static void read_probes(const Scene *scene, const ProbeSet *probes, SurfacePoint *s)
{
    const bool per_pixel = instance_samples_probes_per_pixel(scene, s->instance);
    const ProbeLight light =
        probes_sample(probes, per_pixel ? s->position : s->instance->transform.origin);
    s->baked = probe_light_towards(&light, s->normal);
    for (int c = 0; c < MOST_MASK_CHANNELS; c++)
        s->mask[c] = light.occlusion[c];
}

/* For a grid of one cell without walls: each corner is weighted by its height above the back. */
static void read_probes_behind(const ProbeSet *probes, SurfacePoint *s)
{
    const Vec3 point = vec3_add_scaled(s->position, s->normal, 0.05f * probes->spacing);
    const Vec3 size = vec3_sub(probes->probes[7].position, probes->probes[0].position);
    double total = 0, light[3] = {0}, open[MOST_MASK_CHANNELS] = {0};
    for (const Probe *probe = probes->probes; probe < probes->probes + 8; probe++) {
        double weight = fmax(vec3_dot(vec3_sub(probe->position, s->position), s->normal), 0);
        for (int c = 0; c < 3; c++)
            weight *=
                1 - fabsf(vec3_axis(vec3_sub(probe->position, point), c) / vec3_axis(size, c));
        for (int c = 0; c < 3; c++)
            light[c] += weight * vec3_axis(probe_light_towards(&probe->light, s->normal), c);
        for (int c = 0; c < MOST_MASK_CHANNELS; c++)
            open[c] += weight * probe->light.occlusion[c];
        total += weight;
    }
    s->baked = (Vec3){light[0] / total, light[1] / total, light[2] / total};
    for (int c = 0; c < MOST_MASK_CHANNELS; c++)
        s->mask[c] = open[c] / total;
}

SurfacePoint surface_at(const Scene *scene, const Bake *bake, Ray ray, const Hit *hit)
{
    SurfacePoint s = {.instance = hit->instance,
                      .position = ray_point(ray, hit->distance),
                      .normal = vec3_scale(normal_at(scene, hit), hit->is_front ? 1 : -1),
                      .to_eye = vec3_scale(vec3_normalize(ray.direction), -1),
                      .distance = hit->distance};
    read_material(scene, hit, &s);
    const Profile profile = scene->lighting.profile;
    const Placement *placement = &bake->unwrap.placements[hit->instance - scene->instances];
    if (hit->instance->lightmap >= 0)
        read_lightmap(&scene->lightmaps[hit->instance->lightmap], profile, hit_uv(scene, hit), &s);
    else if (placement->layout >= 0 && !hit->is_front)
        read_probes_behind(&bake->probes, &s);
    else if (placement->layout >= 0)
        read_lightmap(&bake->lightmaps[placement->atlas], profile,
                      atlas_uv(&bake->unwrap, placement, hit->triangle, hit->weights), &s);
    else
        read_probes(scene, &bake->probes, &s);
    return s;
}

/* Names the work that a benchmark did; a bake's key would leave out what moves. Stored reports hold
 * it, so the lists here never change, and later fields enter from their tables. Values that come
 * from sines are left out, since their last bits differ between C libraries. */
#include "bench/scene.h"
#include "scene/sections.h"

#define HASH_NUMBERS(hash, ...)                                                                    \
    hash_bytes(hash, (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}))
#define XYZ(vector) (vector).x, (vector).y, (vector).z

static void hash_track(Hash *hash, const Track *track)
{
    hash_bytes(hash, track->keys, track->count * sizeof *track->keys);
}

static void hash_settings(Hash *hash, const Scene *scene)
{
    const Camera *camera = &scene->camera;
    const Lighting *lighting = &scene->lighting;
    const BakeSettings *bake = &scene->bake;
    HASH_NUMBERS(hash, XYZ(camera->position), XYZ(camera->target), camera->fov, camera->near,
                 camera->far, camera->tone_map);
    hash_track(hash, &camera->track);
    HASH_NUMBERS(hash, lighting->profile, lighting->brdf, XYZ(lighting->ambient),
                 lighting->reflections, lighting->probe_lookup, lighting->shadow_distance,
                 lighting->shadow_fit, lighting->shadow_cascades, lighting->shadow_resolution);
    HASH_NUMBERS(hash, bake->texels_per_unit, bake->samples, bake->bounces, bake->denoise,
                 bake->directional, bake->probe_spacing);
}

Hash bench_scene_hash(const Scene *scene)
{
    Hash hash = {0};
    hash_settings(&hash, scene);
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const Object *object = &scene->objects[instance->object];
        const Material *material = &scene->materials[instance->material];
        const TextureMap *map = &material->maps[MAP_ALBEDO];
        HASH_NUMBERS(&hash, instance->mesh, (double)scene->meshes[instance->mesh].triangle_count,
                     instance->is_static, XYZ(object->position), XYZ(object->scale),
                     XYZ(material->albedo), material->metallic, material->smoothness,
                     map->image < 0 ? 0 : scene->images[map->image].bytes.width,
                     map->uv_matrix[0][0]);
        hash_track(&hash, &object->track);
    }
    for (size_t i = 0; i < scene->light_count; i++) {
        const Light *light = &scene->lights[i];
        HASH_NUMBERS(&hash, light->type, light->mode, XYZ(light->position), XYZ(light->direction),
                     XYZ(light->color), light->intensity, light->range, light->spot_angle,
                     light->inner_spot_angle, light->shadows);
        hash_track(&hash, &light->track);
    }
    const FieldHasher hasher = {.scene = scene};
    scene_hash_additions(&hasher, &hash);
    for (size_t i = 0; i < scene->material_count; i++)
        section_hash_additions(&hasher, &MATERIAL_SECTION, &scene->materials[i], &hash);
    return hash;
}

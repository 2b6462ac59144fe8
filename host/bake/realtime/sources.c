#include "bake/realtime/sources.h"

#include "base/memory.h"

/* Each costs every receiver memory, and time in every frame. */
enum { MOST_SOURCES = 32 };

bool sources_find(const Scene *scene, Sources *sources, Error *err)
{
    *sources = (Sources){sky_is_source(scene), sky_is_source(scene), NULL};
    if (!ALLOCATE(sources->of_material, scene->material_count, err))
        return false;
    for (size_t i = 0; i < scene->material_count; i++)
        sources->of_material[i] = NO_SOURCE;
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const size_t count = instance->is_static ? scene->meshes[instance->mesh].triangle_count : 0;
        for (size_t t = 0; t < count; t++) {
            const uint32_t material = instance_material(scene, instance, t);
            if (material_is_source(scene, material) && sources->of_material[material] == NO_SOURCE)
                sources->of_material[material] = sources->count++;
        }
    }
    return sources->count - sources->has_sky <= MOST_SOURCES ||
           error_set(err, "static objects use %u materials with keys; realtime GI takes at most %d",
                     sources->count - sources->has_sky, MOST_SOURCES);
}

void sources_colors(const Scene *scene, const Sources *sources, const Pose *pose, Vec3 *colors)
{
    if (sources->has_sky)
        colors[0] = lighting_sky_color(&pose->lighting);
    for (size_t i = 0; i < scene->material_count; i++)
        if (sources->of_material[i] != NO_SOURCE)
            colors[sources->of_material[i]] = pose->materials[i].emission;
}

void sources_describe(const Scene *scene, EmissionShare share, TraceDesc *desc)
{
    for (size_t i = 0; i < scene->material_count; i++)
        if (share != EMISSION_BAKED || material_is_source(scene, i))
            trace_desc_set_emission(
                desc, i, vec3_splat(share == EMISSION_SOURCES && material_is_source(scene, i)));
    if (share == EMISSION_SOURCES && sky_is_source(scene))
        desc->sky.color = vec3_splat(1);
    else if (share != EMISSION_BAKED || sky_is_source(scene))
        desc->sky = (TraceSky){0};
}

static void hash_instance(const Scene *scene, const Sources *sources, const Instance *placed,
                          Hash *key)
{
    Instance as_loaded = *placed;
    as_loaded.mesh = instance_source_mesh(scene, placed);
    const Instance *instance = &as_loaded;
    HASH_VALUE(key, instance->merges_realtime_charts);
    if (instance->lightmap >= 0) {
        const Lightmap *map = &scene->lightmaps[instance->lightmap];
        const Vec4 scale = instance->lightmap_scale_offset;
        const float sizes[] = {scale.x * map->width, scale.y * map->height,
                               instance->lightmap_scale};
        HASH_VALUE(key, sizes);
    }
    uint32_t last = NO_SOURCE;
    for (uint32_t t = 0; t < scene->meshes[instance->mesh].triangle_count; t++) {
        const uint32_t change[] = {t, sources->of_material[instance_material(scene, instance, t)]};
        if (change[1] != last)
            HASH_VALUE(key, change);
        last = change[1];
    }
}

bool sources_add_to_key(const Scene *scene, Hash *key, Error *err)
{
    Sources sources;
    const bool ok = sources_find(scene, &sources, err);
    const FloatImage *sky = scene_sky_image(scene);
    const uint32_t choices[] = {sources.has_sky, sky ? sky->width : 0};
    HASH_VALUE(key, choices);
    HASH_VALUE(key, scene->bake.realtime_texels_per_unit);
    if (sources.has_sky && sky) {
        hash_bytes(key, sky->rgb, (size_t)sky->width * sky->height * sizeof(Vec3));
        HASH_VALUE(key, scene->lighting.sky.rotation);
    }
    for (size_t i = 0; ok && i < scene->instance_count; i++)
        if (scene->instances[i].is_static)
            hash_instance(scene, &sources, &scene->instances[i], key);
    free(sources.of_material);
    return ok;
}

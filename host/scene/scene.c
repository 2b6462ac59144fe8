#include "scene/scene.h"

#include "base/memory.h"
#include "scene/sections.h"

#include <stdio.h>

static Bounds bounds_of_instances(const Scene *scene, bool static_only)
{
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        if (instance->is_static || !static_only)
            bounds = bounds_union(bounds, transform_bounds(&instance->transform,
                                                           scene->meshes[instance->mesh].bounds));
    }
    return bounds;
}

Bounds scene_bounds(const Scene *scene) { return bounds_of_instances(scene, false); }
Bounds scene_static_bounds(const Scene *scene) { return bounds_of_instances(scene, true); }

size_t scene_triangle_count(const Scene *scene)
{
    size_t count = 0;
    for (size_t i = 0; i < scene->instance_count; i++)
        count += scene->meshes[instance_source_mesh(scene, &scene->instances[i])].triangle_count;
    return count;
}

bool *scene_used_materials(const Scene *scene, Error *err)
{
    bool *used = NULL, *mesh_seen = NULL;
    const bool ok =
        ALLOCATE(mesh_seen, scene->mesh_count, err) && ALLOCATE(used, scene->material_count, err);
    for (size_t i = 0; ok && i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const Mesh *mesh = &scene->meshes[instance->mesh];
        if (instance->material >= 0) {
            used[instance->material] = true;
        } else if (!mesh_seen[instance->mesh]) {
            mesh_seen[instance->mesh] = true;
            for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++)
                used[mesh->materials[triangle]] = true;
        }
    }
    free(mesh_seen);
    return used;
}

void scene_visit_images(Scene *scene, void (*visit)(void *context, int *image), void *context)
{
    for (size_t i = 0; i < scene->material_count; i++)
        section_visit_images(&MATERIAL_SECTION, &scene->materials[i], visit, context);
    section_visit_images(&LIGHTING_SECTION, &scene->lighting, visit, context);
    for (size_t i = 0; i < scene->light_count; i++)
        section_visit_images(&LIGHT_SECTION, &scene->lights[i], visit, context);
}

/* `rank` tells the items of a list apart. For a bake it counts only those that are baked, so that
 * others can come and go. */
static void hash_item(const FieldHasher *hasher, const Section *section, const void *record,
                      uint64_t rank, Hash *hash)
{
    Hash own = {0};
    section_hash_additions(hasher, section, record, &own);
    if (hash_equal(own, (Hash){0}))
        return;
    hash_text(hash, section->name);
    HASH_VALUE(hash, rank);
    HASH_VALUE(hash, own);
}

void scene_hash_additions(const FieldHasher *hasher, Hash *hash)
{
    const Scene *scene = hasher->scene;
    hash_item(hasher, &CAMERA_SECTION, &scene->camera, 0, hash);
    hash_item(hasher, &LIGHTING_SECTION, &scene->lighting, 0, hash);
    hash_item(hasher, &BAKE_SECTION, &scene->bake, 0, hash);
    for (size_t i = 0, rank = 0; i < scene->light_count; i++) {
        const Light *light = &scene->lights[i];
        const bool counts = !hasher->for_bake || light_is_baked(light);
        hash_item(hasher, &LIGHT_SECTION, light, rank, hash);
        /* Version 1's hashes leave out the direction of a point light. */
        if (counts && light->type == LIGHT_POINT && light_has_pattern(light))
            HASH_VALUE(hash, light->direction);
        rank += counts;
    }
    for (size_t i = 0; i < scene->reflection_probe_count; i++)
        hash_item(hasher, &REFLECTION_PROBE_SECTION, &scene->reflection_probes[i], i, hash);
    for (size_t i = 0, rank = 0; i < scene->instance_count; i++) {
        const ObjectRecord record = object_record(scene, &scene->instances[i]);
        hash_item(hasher, &OBJECT_SECTION, &record, rank, hash);
        rank += !hasher->for_bake || record.instance.is_static;
    }
}

size_t scene_texture_count(const Scene *scene)
{
    size_t count = 0;
    for (size_t i = 0; i < scene->image_count; i++)
        count += scene->images[i].bytes.rgba != NULL;
    return count;
}

float scene_animation_seconds(const Scene *scene)
{
    float longest = 0.0f;
    for (size_t i = 0; i < scene->animation_count; i++)
        longest = max_float(longest, scene->animations[i].duration);
    return longest;
}

bool bounds_within_world(Bounds bounds)
{
    return vec3_is_finite(bounds.min) && vec3_is_finite(bounds.max) &&
           vec3_largest(vec3_max(vec3_abs(bounds.min), vec3_abs(bounds.max))) <= WORLD_REACH;
}

PositionText position_text(Vec3 origin, Vec3 position)
{
    const int digits = vec3_length(origin) > 0.0f ? 10 : 6;
    PositionText out;
    snprintf(out.text, sizeof out.text, "(%.*g, %.*g, %.*g)", digits, (double)origin.x + position.x,
             digits, (double)origin.y + position.y, digits, (double)origin.z + position.z);
    return out;
}

void mesh_free(Mesh *mesh)
{
    free(mesh->name);
    free(mesh->positions);
    free(mesh->normals);
    free(mesh->tangents);
    for (int set = 0; set < UV_SET_COUNT; set++)
        free(mesh->uvs[set]);
    free(mesh->colors);
    free(mesh->indices);
    free(mesh->materials);
    free(mesh->source.triangles);
    free(mesh->source.weights);
    *mesh = (Mesh){0};
}

void scene_free(Scene *scene)
{
    for (size_t i = 0; i < scene->image_count; i++)
        scene_image_free(&scene->images[i]);
    for (size_t i = 0; i < scene->material_count; i++) {
        free(scene->materials[i].name);
        free(scene->materials[i].track.keys);
    }
    for (size_t i = 0; i < scene->mesh_count; i++)
        mesh_free(&scene->meshes[i]);
    for (size_t i = 0; i < scene->object_count; i++)
        free(scene->objects[i].track.keys);
    for (size_t i = 0; i < scene->instance_count; i++)
        free(scene->instances[i].name);
    for (size_t i = 0; i < scene->light_count; i++) {
        free(scene->lights[i].name);
        free(scene->lights[i].track.keys);
    }
    for (size_t i = 0; i < scene->reflection_probe_count; i++)
        free(scene->reflection_probes[i].name);
    for (size_t i = 0; i < scene->lightmap_count; i++)
        lightmap_free(&scene->lightmaps[i]);
    for (size_t i = 0; i < scene->animation_count; i++)
        animation_free(&scene->animations[i]);
    if (scene->as_stated)
        scene_free(scene->as_stated);
    free(scene->as_stated);
    free(scene->animations);
    free(scene->images);
    free(scene->materials);
    free(scene->meshes);
    free(scene->objects);
    free(scene->instances);
    free(scene->lights);
    free(scene->reflection_probes);
    free(scene->lightmaps);
    free(scene->camera.track.keys);
    free(scene->lighting.track.keys);
    free(scene->bake.probe_positions);
    *scene = (Scene){0};
}

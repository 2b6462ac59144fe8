/* What the later stages may assume of any scene that loads. */
#pragma once

#include "scene/pose.h"
#include "support/check.h"

static inline bool is_unit(Vec3 v) { return fabsf(vec3_length(v) - 1.0f) < 1e-4f; }

static inline void require_sound_mesh(const Scene *scene, const Mesh *mesh)
{
    require(mesh->name && mesh->triangle_count > 0 && !bounds_is_empty(mesh->bounds));
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        require(mesh->indices[i] < mesh->vertex_count &&
                mesh->materials[i / 3] < scene->material_count);
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        require(vec3_is_finite(mesh->positions[i]) && is_unit(mesh->normals[i]));
        require(!mesh->tangents || isfinite(mesh->tangents[i].x));
        for (int set = 0; set < UV_SET_COUNT; set++)
            require(!mesh->uvs[set] || isfinite(mesh->uvs[set][i].x + mesh->uvs[set][i].y));
    }
}

/* An animation may still be refused, at the moment when it leaves the world. */
static inline void require_sound_poses(const Scene *scene)
{
    Pose pose = {0};
    const double step = scene_animation_seconds(scene) / 2.7;
    for (int i = 0; scene->animation_count && i < 4 && pose_at(scene, i * step, &pose, &(Error){0});
         i++)
        for (size_t k = 0; k < pose.deformed_count; k++)
            require_sound_mesh(scene, pose.deformed[k]);
    pose_free(&pose);
}

static inline void require_sound_scene(const Scene *scene)
{
    const Camera *camera = &scene->camera;
    require(vec3_is_finite(camera->position));
    require(is_unit(vec3_normalize(vec3_sub(camera->target, camera->position))));
    require(camera->near > 0 && camera->near < camera->far);
    require(isfinite(scene->lighting.shadow_distance));
    for (size_t i = 0; i < scene->mesh_count; i++)
        require_sound_mesh(scene, &scene->meshes[i]);
    require_sound_poses(scene);
    for (size_t i = 0; i < scene->instance_count; i++) {
        const Instance *instance = &scene->instances[i];
        const Transform *t = &instance->transform;
        require(instance->mesh < scene->mesh_count && instance->object < scene->object_count);
        require(instance->lightmap < (int)scene->lightmap_count);
        require(vec3_is_finite(t->x) && vec3_is_finite(t->y) && vec3_is_finite(t->z));
    }
    for (size_t i = 0; i < scene->material_count; i++) {
        const Material *material = &scene->materials[i];
        require(vec3_is_finite(material->albedo) && vec3_is_finite(material->emission));
        require(isfinite(material->smoothness + material->metallic + material->alpha));
        for (int kind = 0; kind < MAP_COUNT; kind++) {
            const int image = material->maps[kind].image;
            require(image < 0 ||
                    (image < (int)scene->image_count && scene->images[image].bytes.rgba));
        }
    }
    for (size_t i = 0; i < scene->light_count; i++)
        require(scene->lights[i].name && is_unit(scene->lights[i].direction) &&
                vec3_is_finite(scene->lights[i].position));
}

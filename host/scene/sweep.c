#include "scene/sweep.h"

#include "scene/pose.h"

/* The budget counts vertices, nodes and instances posed; it is about a quarter of a second. */
enum { FEWEST_STEPS = 12, MOST_STEPS = 240, BUDGET = 2000000 };

static size_t step_count(const Scene *scene)
{
    size_t work = scene->instance_count + 1;
    for (size_t i = 0; i < scene->animation_count; i++) {
        const Animation *animation = &scene->animations[i];
        work += animation->node_count;
        for (size_t k = 0; k < animation->deformer_count; k++)
            work += scene->meshes[animation->deformers[k].mesh].vertex_count;
    }
    return max_size(min_size(BUDGET / work, MOST_STEPS), FEWEST_STEPS);
}

bool scene_sweep(const Scene *scene, Sweep *sweep, Error *err)
{
    *sweep = (Sweep){bounds_empty(), bounds_empty()};
    const size_t steps = step_count(scene);
    const double duration = scene_animation_seconds(scene);
    Pose pose = {0};
    bool ok = true;
    for (size_t step = 0; ok && scene->animation_count > 0 && step <= steps; step++) {
        ok = pose_at(scene, duration * (double)step / (double)steps, &pose, err);
        if (ok && pose.camera.attachment.is_animated)
            sweep->camera = bounds_add(sweep->camera, pose.camera.position);
        for (size_t i = 0; ok && i < scene->instance_count; i++)
            if (scene->instances[i].attachment.is_animated)
                sweep->meshes = bounds_union(sweep->meshes, pose_instance_bounds(scene, &pose, i));
    }
    pose_free(&pose);
    return ok;
}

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

static bool add_moment(const Scene *scene, double seconds, Pose *pose, Sweep *sweep, Error *err)
{
    if (!pose_at(scene, seconds, pose, err))
        return false;
    if (pose->camera.attachment.is_animated)
        sweep->camera = bounds_add(sweep->camera, pose->camera.position);
    for (size_t i = 0; i < scene->instance_count; i++)
        if (instance_moves(scene, &scene->instances[i]))
            sweep->meshes = bounds_union(sweep->meshes, pose_instance_bounds(scene, pose, i));
    return true;
}

static bool add_span(const Scene *scene, double duration, size_t steps, Pose *pose, Sweep *sweep,
                     Error *err)
{
    bool ok = true;
    for (size_t step = 0; ok && step <= steps; step++)
        ok = add_moment(scene, duration * (double)step / (double)steps, pose, sweep, err);
    return ok;
}

/* A path turns at its keys, which even steps could miss. */
static bool add_keys(const Scene *scene, size_t steps, Pose *pose, Sweep *sweep, Error *err)
{
    size_t count = 0;
    float last = 0.0f;
    for (size_t i = 0; i < scene->object_count; i++) {
        const Track *track = &scene->objects[i].track;
        for (size_t k = 0; k < track->count; k++) {
            const float time = max_float(track->keys[k].time, 0.0f);
            last = max_float(last, time);
            if (count++ < steps && !add_moment(scene, time, pose, sweep, err))
                return false;
        }
    }
    return count == 0 || add_span(scene, last, steps, pose, sweep, err);
}

bool scene_sweep(const Scene *scene, Sweep *sweep, Error *err)
{
    *sweep = (Sweep){bounds_empty(), bounds_empty()};
    const size_t steps = step_count(scene);
    Pose pose = {0};
    const bool ok = (scene->animation_count == 0 ||
                     add_span(scene, scene_animation_seconds(scene), steps, &pose, sweep, err)) &&
                    add_keys(scene, steps, &pose, sweep, err);
    pose_free(&pose);
    return ok;
}

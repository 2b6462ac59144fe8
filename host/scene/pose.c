#include "scene/pose.h"

#include "base/memory.h"

/* `rest` is the answer where no key sets the field. */
static Vec3 track_vector(const Track *track, KeyField field, double seconds, Vec3 rest)
{
    const Key *before = NULL;
    for (size_t i = 0; i < track->count; i++) {
        const Key *key = &track->keys[i];
        if (!(key->fields & (1u << field)))
            continue;
        if (key->time <= seconds) {
            before = key;
            continue;
        }
        if (!before)
            return key->values[field];
        return vec3_lerp(before->values[field], key->values[field],
                         (float)((seconds - before->time) / (key->time - before->time)));
    }
    return before ? before->values[field] : rest;
}

static float track_scalar(const Track *track, KeyField field, double seconds, float rest)
{
    return track_vector(track, field, seconds, vec3_splat(rest)).x;
}

static Camera camera_at(Camera camera, double seconds)
{
    camera.position = track_vector(&camera.track, KEY_POSITION, seconds, camera.position);
    camera.target = track_vector(&camera.track, KEY_TARGET, seconds, camera.target);
    camera.up = track_vector(&camera.track, KEY_UP, seconds, camera.up);
    camera.fov = track_scalar(&camera.track, KEY_FOV, seconds, camera.fov);
    return camera;
}

static Light light_at(Light light, double seconds)
{
    if (light.track.count == 0)
        return light;
    const Vec3 direction =
        vec3_normalize(track_vector(&light.track, KEY_DIRECTION, seconds, light.direction));
    if (vec3_length(direction) > 0.0f) /* halfway between opposite keys there is none */
        light.direction = direction;
    light.position = track_vector(&light.track, KEY_POSITION, seconds, light.position);
    light.color = track_vector(&light.track, KEY_COLOR, seconds, light.color);
    light.intensity = track_scalar(&light.track, KEY_INTENSITY, seconds, light.intensity);
    light.range = track_scalar(&light.track, KEY_RANGE, seconds, light.range);
    return light;
}

static Transform instance_at(const Scene *scene, const Instance *instance, double seconds)
{
    if (!instance_moves(scene, instance))
        return instance->transform;
    const Object *object = &scene->objects[instance->object];
    const Transform place =
        transform_from_euler(track_vector(&object->track, KEY_POSITION, seconds, object->position),
                             track_vector(&object->track, KEY_ROTATION, seconds, object->rotation),
                             track_vector(&object->track, KEY_SCALE, seconds, object->scale));
    return transform_compose(&place, &instance->in_object);
}

bool pose_at(const Scene *scene, double seconds, Pose *pose, Error *err)
{
    if ((!pose->lights && !ALLOCATE(pose->lights, scene->light_count, err)) ||
        (!pose->transforms && !ALLOCATE(pose->transforms, scene->instance_count, err)))
        return false;
    pose->camera = camera_at(scene->camera, seconds);
    for (size_t i = 0; i < scene->light_count; i++)
        pose->lights[i] = light_at(scene->lights[i], seconds);
    for (size_t i = 0; i < scene->instance_count; i++)
        pose->transforms[i] = instance_at(scene, &scene->instances[i], seconds);
    return true;
}

void pose_free(Pose *pose)
{
    free(pose->lights);
    free(pose->transforms);
    *pose = (Pose){0};
}

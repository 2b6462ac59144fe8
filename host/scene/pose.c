#include "scene/pose.h"

#include "base/memory.h"
#include "scene/normals.h"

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

static Lighting lighting_at(Lighting lighting, double seconds)
{
    const Track *track = &lighting.track;
    lighting.ambient = track_vector(track, KEY_AMBIENT, seconds, lighting.ambient);
    lighting.sky.intensity =
        track_scalar(track, KEY_SKY_INTENSITY, seconds, lighting.sky.intensity);
    lighting.track = (Track){0};
    return lighting;
}

static bool pose_materials(const Scene *scene, double seconds, Pose *pose, Error *err)
{
    if (!pose->materials)
        pose->materials =
            memory_copy(scene->materials, scene->material_count, sizeof(Material), err);
    for (size_t i = 0; pose->materials && i < scene->material_count; i++)
        pose->materials[i].emission = track_vector(&scene->materials[i].track, KEY_EMISSION,
                                                   seconds, scene->materials[i].emission);
    return pose->materials != NULL;
}

static Vec3 node_forward(const Transform *place)
{
    const Vec3 forward = vec3_normalize(vec3_scale(place->z, -1.0f));
    return vec3_length(forward) > 0.0f ? forward : (Vec3){0, 0, -1}; /* scaled to nothing */
}

void camera_follow_node(Camera *camera, const Transform *place)
{
    camera->position = place->origin;
    /* A target close to a distant camera would lose the direction to rounding. */
    camera->target = vec3_add_scaled(place->origin, node_forward(place),
                                     max_float(vec3_length(place->origin), 1.0f));
    const Vec3 up = vec3_normalize(place->y);
    camera->up = vec3_length(up) > 0.0f ? up : (Vec3){0, 1, 0};
}

void light_follow_node(Light *light, const Transform *place)
{
    light->position = place->origin;
    light->direction = node_forward(place);
}

static const Transform *node_place(const Pose *pose, const Attachment *attachment)
{
    return &pose->animations[attachment->animation].places[attachment->node];
}

static Transform followed_place(const Pose *pose, const Attachment *attachment)
{
    Transform place = *node_place(pose, attachment);
    place.origin = vec3_add(place.origin, attachment->offset);
    return place;
}

static Transform instance_at(const Scene *scene, const Pose *pose, const Instance *instance,
                             double seconds)
{
    if (!instance_moves(scene, instance))
        return instance->transform;
    const Object *object = &scene->objects[instance->object];
    const Transform place =
        transform_from_euler(track_vector(&object->track, KEY_POSITION, seconds, object->position),
                             track_vector(&object->track, KEY_ROTATION, seconds, object->rotation),
                             track_vector(&object->track, KEY_SCALE, seconds, object->scale));
    const Attachment *attachment = &instance->attachment;
    const Transform in_object =
        attachment->is_animated && attachment->node != NO_NODE
            ? transform_compose(node_place(pose, attachment), &attachment->in_node)
            : instance->in_object;
    return transform_compose(&place, &in_object);
}

static bool give_own_vertices(Pose *pose, Mesh *mesh, Error *err)
{
    const bool has_tangents = mesh->tangents != NULL;
    mesh->positions = mesh->normals = NULL;
    mesh->tangents = NULL;
    pose->deformed[pose->deformed_count++] = mesh;
    return ALLOCATE(mesh->positions, mesh->vertex_count, err) &&
           ALLOCATE(mesh->normals, mesh->vertex_count, err) &&
           (!has_tangents || ALLOCATE(mesh->tangents, mesh->vertex_count, err));
}

static bool prepare_animations(const Scene *scene, Pose *pose, Error *err)
{
    pose->meshes = pose->mesh_copies =
        memory_copy(scene->meshes, scene->mesh_count, sizeof(Mesh), err);
    pose->deformed = memory_array(scene->mesh_count, sizeof(void *), err);
    bool ok =
        pose->meshes && pose->deformed && ALLOCATE(pose->animations, scene->animation_count, err);
    for (size_t i = 0; ok && i < scene->animation_count; i++) {
        const Animation *animation = &scene->animations[i];
        AnimationPose *own = &pose->animations[pose->animation_count++];
        own->values = memory_copy(animation->values, animation->value_count, sizeof(float), err);
        ok = own->values && ALLOCATE(own->places, animation->node_count, err);
        for (size_t k = 0; ok && k < animation->deformer_count; k++)
            ok = give_own_vertices(pose, &pose->mesh_copies[animation->deformers[k].mesh], err);
    }
    return ok;
}

/* A vertex that is not finite stays where the scene's mesh has it. */
static bool deform(const Deformer *deformer, const AnimationPose *pose, const Mesh *at_start,
                   Mesh *mesh, Error *err)
{
    if (!deformer_apply(deformer, pose->values, pose->places, mesh, err))
        return false;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        if (!vec3_is_finite(mesh->positions[i]))
            mesh->positions[i] = at_start->positions[i];
    return mesh_settle(mesh, err);
}

static bool play_animations(const Scene *scene, double seconds, Pose *pose, Error *err)
{
    if (scene->animation_count == 0) {
        pose->meshes = scene->meshes;
        return true;
    }
    bool ok = pose->animations || prepare_animations(scene, pose, err);
    for (size_t i = 0; ok && i < scene->animation_count; i++) {
        const Animation *animation = &scene->animations[i];
        AnimationPose *own = &pose->animations[i];
        animation_sample(animation, seconds, own->values);
        animation_locate(animation, own->values, own->places);
        for (size_t k = 0; ok && k < animation->deformer_count; k++) {
            const Deformer *deformer = &animation->deformers[k];
            ok = deform(deformer, own, &scene->meshes[deformer->mesh],
                        &pose->mesh_copies[deformer->mesh], err);
        }
    }
    return ok;
}

static bool check_reach(const char *name, Bounds bounds, double seconds, Error *err)
{
    return bounds_within_world(bounds) ||
           error_set(err,
                     "at %g s its animation takes \"%s\" too far from the origin; the limit is %g",
                     seconds, name, WORLD_REACH);
}

Bounds pose_instance_bounds(const Scene *scene, const Pose *pose, size_t index)
{
    return transform_bounds(&pose->transforms[index],
                            pose->meshes[scene->instances[index].mesh].bounds);
}

static bool follow_animations(const Scene *scene, double seconds, Pose *pose, Error *err)
{
    Camera *camera = &pose->camera;
    bool ok = true;
    if (camera->attachment.is_animated) {
        const Transform place = followed_place(pose, &camera->attachment);
        camera_follow_node(camera, &place);
        ok = check_reach("the camera", (Bounds){camera->position, camera->position}, seconds, err);
    }
    for (Light *light = pose->lights; ok && light < pose->lights + scene->light_count; light++)
        if (light->attachment.is_animated) {
            const Transform place = followed_place(pose, &light->attachment);
            light_follow_node(light, &place);
            ok = check_reach(light->name ? light->name : "a light",
                             (Bounds){light->position, light->position}, seconds, err);
        }
    for (size_t i = 0; ok && i < scene->instance_count; i++)
        ok = !scene->instances[i].attachment.is_animated ||
             check_reach(scene->instances[i].name, pose_instance_bounds(scene, pose, i), seconds,
                         err);
    return ok;
}

bool pose_at(const Scene *scene, double seconds, Pose *pose, Error *err)
{
    if ((!pose->lights && !ALLOCATE(pose->lights, scene->light_count, err)) ||
        (!pose->transforms && !ALLOCATE(pose->transforms, scene->instance_count, err)) ||
        !pose_materials(scene, seconds, pose, err) || !play_animations(scene, seconds, pose, err))
        return false;
    pose->camera = camera_at(scene->camera, seconds);
    pose->lighting = lighting_at(scene->lighting, seconds);
    for (size_t i = 0; i < scene->light_count; i++)
        pose->lights[i] = light_at(scene->lights[i], seconds);
    for (size_t i = 0; i < scene->instance_count; i++)
        pose->transforms[i] = instance_at(scene, pose, &scene->instances[i], seconds);
    return scene->animation_count == 0 || follow_animations(scene, seconds, pose, err);
}

void pose_free(Pose *pose)
{
    for (size_t i = 0; i < pose->animation_count; i++) {
        free(pose->animations[i].values);
        free(pose->animations[i].places);
    }
    for (size_t i = 0; i < pose->deformed_count; i++) {
        free(pose->deformed[i]->positions);
        free(pose->deformed[i]->normals);
        free(pose->deformed[i]->tangents);
    }
    free(pose->animations);
    free(pose->deformed);
    free(pose->mesh_copies);
    free(pose->materials);
    free(pose->lights);
    free(pose->transforms);
    *pose = (Pose){0};
}

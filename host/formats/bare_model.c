#include "formats/bare_model.h"

#include "formats/daylight.h"
#include "formats/framing/framing.h"
#include "formats/light_names.h"
#include "formats/scene_file/scene_file.h"
#include "formats/scene_file/stand_in.h"

static const float FRAMING_FOV = 40.0f; /* from outside; a wider lens distorts a small object */

static void stand_at(Camera *camera, const Framing *framing)
{
    camera->position = framing->position;
    camera->target = framing->target;
    camera->fov = framing->is_inside ? camera->fov : FRAMING_FOV;
}

/* Gives the scene what it lacks of a camera and of light. */
static bool complete_scene(const SceneFile *file, bool has_camera, Framing *framing, Error *err)
{
    Scene *scene = file->builder->scene;
    const bool keeps_sky = keeps_procedural_sky(json_get(file->root, "lighting"));
    if (!framing_find(scene, FRAMING_FOV, framing, err))
        return false;
    if (!has_camera)
        stand_at(&scene->camera, framing);
    scene->camera.auto_exposure = true;
    /* The sun comes first: rounding in the camera's last move would reach the bake's key. */
    if ((scene->light_count == 0 &&
         !daylight_add(file->builder, framing->is_inside, keeps_sky, err)) ||
        (!has_camera && !framing_close_in(scene, FRAMING_FOV, framing, err)))
        return false;
    if (!has_camera)
        stand_at(&scene->camera, framing);
    return scene_name_lights(scene, err);
}

/* Unless the user has chosen otherwise. */
static void use_meter(const SceneFile *file)
{
    Scene *scene = file->builder->scene;
    const Json *own = json_get(file->root, "camera"), *job = file->builder->options.camera_changes;
    scene->camera.auto_exposure |= !json_get(own, "exposure") && !json_get(job, "exposure");
    if (!json_get(own, "tone_map") && !json_get(job, "tone_map"))
        scene->camera.tone_map = TONE_MAP_FILMIC;
}

/* After the sun is placed, so that all views of a model share one bake. */
static bool change_view(const SceneFile *file, const Framing *framing, Error *err)
{
    Scene *scene = file->builder->scene;
    Camera *camera = &scene->camera;
    if (!read_camera_changes(file, camera, json_get(file->root, "camera"), err))
        return false;
    if (camera->near == 0.0f)
        camera->near = framing_near_plane(scene);
    if (!read_camera_changes(file, camera, file->builder->options.camera_changes, err))
        return false;
    scene->lighting.shadow_distance = framing_shadow_distance(framing, camera);
    return read_lighting(file, json_get(file->root, "lighting"), err);
}

/* Daylight's fixed exposure suits only a camera that stands in the open. */
static bool finish_scene(const SceneFile *file, JsonDocument *document, const Framing *framing,
                         Error *err)
{
    const Scene *scene = file->builder->scene;
    const bool is_fixed = !scene->camera.auto_exposure;
    if (!stand_in_change_settings(file, document, err) || !change_view(file, framing, err))
        return false;
    const Bounds subject = framing->subject;
    const Vec3 eye = scene->camera.position;
    const bool is_in_the_open =
        vec3_largest(vec3_max(vec3_sub(subject.min, eye), vec3_sub(eye, subject.max))) > 0.0f;
    if (is_fixed && !is_in_the_open)
        use_meter(file);
    return true;
}

static bool check_camera_found(const char *wanted, const Model *model, Error *err)
{
    return !wanted || model->has_camera ||
           error_set(err, "there is no camera \"%s\"; the model has %s", wanted,
                     model->other_cameras[0] ? model->other_cameras : "none");
}

/* The model's own lights and camera count from its origin, which may not be the scene's. */
static void rebase_lights_and_camera(Scene *scene, const Model *model)
{
    const Vec3 offset = vec3_sub(model->origin, scene->origin);
    if (vec3_length(offset) == 0.0f)
        return;
    for (Light *light = scene->lights; light < scene->lights + scene->light_count; light++) {
        light->position = vec3_add(light->position, offset);
        light->attachment.offset = offset;
    }
    if (model->has_camera) {
        scene->camera.position = vec3_add(scene->camera.position, offset);
        scene->camera.target = vec3_add(scene->camera.target, offset);
        scene->camera.attachment.offset = offset;
    }
}

static bool read_model(SceneFile *file, JsonDocument *document, Model *model, Error *err)
{
    SceneBuilder *builder = file->builder;
    const Json *root = file->root;
    Framing framing;
    model->keeps_origin = object_keeps_origin(file->bare_mesh->parent);
    if (!read_playback(file->bare_mesh->parent, &model->playback, err) ||
        !model_read(builder, file->path, model, err))
        return false;
    rebase_lights_and_camera(builder->scene, model);
    return (check_camera_found(builder->options.camera, model, err) ||
            error_context(err, "%s", file->path)) &&
           stand_in_change_materials(file, document, err) &&
           read_objects(file, json_get(root, "objects"), err) &&
           (complete_scene(file, model->has_camera, &framing, err) ||
            error_context(err, "%s", file->path)) &&
           finish_scene(file, document, &framing, err);
}

bool bare_model_read(SceneBuilder *builder, const char *path, Error *err)
{
    JsonDocument document = {0};
    Model model = {.is_bare = true};
    SceneFile file = {builder, path, .bare_model = &model};
    const bool ok =
        stand_in_create(&file, &document, err) && read_model(&file, &document, &model, err);
    model_free(&model);
    json_free(&document);
    return ok;
}

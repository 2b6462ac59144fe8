#include "formats/bare_model.h"

#include "formats/framing/framing.h"
#include "formats/light_names.h"
#include "formats/scene_file/scene_file.h"
#include "formats/scene_file/stand_in.h"

static const Vec3 SUN_COLOR = {1.0f, 0.92f, 0.8f};
static const Vec3 SKY_RADIANCE = {0.4f, 0.55f, 0.85f};
static const float SUN_INTENSITY = 2.5f;
static const float FRAMING_FOV = 40.0f; /* from outside; a wider lens distorts a small object */

/* The sun comes over the viewer's left shoulder. In an enclosure it stands high and nearly in line
 * with the view, which is the way that it reaches the floor of a long court. */
static bool add_daylight(SceneBuilder *builder, bool is_inside, Error *err)
{
    Scene *scene = builder->scene;
    Light *sun = builder_add_light(builder, LIGHT_DIRECTIONAL, "sun", err);
    if (!sun)
        return false;
    const Vec3 view = vec3_sub(scene->camera.target, scene->camera.position);
    Vec3 forward = vec3_normalize((Vec3){view.x, 0, view.z});
    forward = vec3_length(forward) > 0.0f ? forward : (Vec3){0, 0, -1};
    const Vec3 right = {-forward.z, 0, forward.x};
    const Vec3 ahead = vec3_add_scaled((Vec3){0, -1, 0}, forward, is_inside ? 0.3f : 0.75f);
    sun->direction = vec3_normalize(vec3_add_scaled(ahead, right, is_inside ? 0.2f : 0.7f));
    sun->color = SUN_COLOR;
    sun->intensity = SUN_INTENSITY;
    /* Little of the sky reaches into an enclosure, where the sun would otherwise drown it. */
    scene->lighting.ambient = vec3_scale(SKY_RADIANCE, is_inside ? 2.5f : 1.0f);
    return true;
}

/* Gives the scene what it lacks of a camera and of light. */
static bool complete_scene(SceneBuilder *builder, bool has_camera, Framing *framing, Error *err)
{
    Scene *scene = builder->scene;
    Camera *camera = &scene->camera;
    if (!framing_find(scene, FRAMING_FOV, framing, err))
        return false;
    if (!has_camera) {
        camera->position = framing->position;
        camera->target = framing->target;
        camera->fov = framing->is_inside ? camera->fov : FRAMING_FOV;
    }
    camera->auto_exposure = true;
    return (scene->light_count > 0 || add_daylight(builder, framing->is_inside, err)) &&
           scene_name_lights(scene, err);
}

/* After the sun is placed, so that all views of a model share one bake. */
static bool change_view(const SceneFile *file, const Framing *framing, Error *err)
{
    Scene *scene = file->builder->scene;
    Camera *camera = &scene->camera;
    const Json *lighting = json_get(file->root, "lighting");
    if (!camera_change(camera, json_get(file->root, "camera"), err))
        return false;
    if (camera->near == 0.0f)
        camera->near = framing_near_plane(scene);
    if (!camera_change(camera, file->builder->options.camera_changes, err))
        return false;
    scene->lighting.shadow_distance = framing_shadow_distance(framing, camera);
    return read_lighting(file, lighting, err);
}

static bool check_camera_found(const char *wanted, const Model *model, Error *err)
{
    return !wanted || model->has_camera ||
           error_set(err, "there is no camera \"%s\"; the model has %s", wanted,
                     model->other_cameras[0] ? model->other_cameras : "none");
}

static bool read_model(SceneFile *file, JsonDocument *document, Model *model, Error *err)
{
    SceneBuilder *builder = file->builder;
    const Json *root = file->root;
    Framing framing;
    return read_playback(file->bare_mesh->parent, &model->playback, err) &&
           model_read(builder, file->path, model, err) &&
           (check_camera_found(builder->options.camera, model, err) ||
            error_context(err, "%s", file->path)) &&
           stand_in_change_materials(file, document, err) &&
           read_objects(file, json_get(root, "objects"), err) &&
           (complete_scene(builder, model->has_camera, &framing, err) ||
            error_context(err, "%s", file->path)) &&
           stand_in_change_settings(file, document, err) && change_view(file, &framing, err);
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

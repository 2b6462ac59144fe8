#include "formats/bare_model.h"

#include "formats/framing/framing.h"
#include "formats/light_names.h"
#include "formats/model.h"
#include "formats/scene_file/scene_file.h"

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

static bool complete_scene(SceneBuilder *builder, bool has_camera, Error *err)
{
    Scene *scene = builder->scene;
    Camera *camera = &scene->camera;
    Framing framing;
    if (!framing_find(scene, FRAMING_FOV, &framing, err))
        return false;
    if (!has_camera) {
        camera->position = framing.position;
        camera->target = framing.target;
        camera->fov = framing.is_inside ? camera->fov : FRAMING_FOV;
    }
    camera->auto_exposure = true;
    if (camera->near == 0.0f)
        camera->near = framing_near_plane(scene);
    /* The sun is placed before the camera changes, so that all such views share one bake. */
    if (!(scene->light_count > 0 || add_daylight(builder, framing.is_inside, err)) ||
        !camera_change(camera, builder->options.camera_changes, err))
        return false;
    scene->lighting.shadow_distance = framing_shadow_distance(&framing, camera);
    return scene_name_lights(scene, err);
}

static bool check_camera_found(const char *wanted, const Model *model, Error *err)
{
    return !wanted || model->has_camera ||
           error_set(err, "there is no camera \"%s\"; the model has %s", wanted,
                     model->other_cameras[0] ? model->other_cameras : "none");
}

bool bare_model_read(SceneBuilder *builder, const char *path, Error *err)
{
    Model model = {.is_bare = true};
    bool ok = model_read(builder, path, &model, err);
    if (ok && !(check_camera_found(builder->options.camera, &model, err) &&
                builder_add_object(builder, err) && model_place(builder, &model, NULL, err) &&
                complete_scene(builder, model.has_camera, err)))
        ok = error_context(err, "%s", path);
    model_free(&model);
    return ok;
}

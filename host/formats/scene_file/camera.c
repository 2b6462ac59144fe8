#include "formats/framing/framing.h"
#include "formats/scene_file/readers.h"
#include "formats/scene_file/scene_file.h"

static bool check_camera(const Json *section, const Camera *camera, Error *err)
{
    if (vec3_distance(camera->position, camera->target) == 0.0f)
        return json_error(culprit_key(section, "target", "position"), err,
                          "the target is the camera's own position");
    return camera->near < camera->far ||
           json_error(culprit_key(section, "far", "near"), err, "\"far\" must be beyond \"near\"");
}

static bool place_camera(const SceneFile *file, const Json *section, Error *err)
{
    Scene *scene = file->builder->scene;
    Camera *camera = &scene->camera;
    const Json *position = json_get(section, "position"), *target = json_get(section, "target");
    if (position && target)
        return true;
    Framing framing;
    if (!framing_find(scene, camera->fov, &framing, err))
        return false;
    if (!position)
        camera->position = framing.position;
    if (!position && !json_get(json_get(file->root, "lighting"), "shadow_distance"))
        scene->lighting.shadow_distance =
            clamp_float(framing_shadow_distance(&framing, camera), scene->lighting.shadow_distance,
                        (float)MAX_COORDINATE);
    if (!target)
        camera->target = position ? bounds_centre(framing.subject) : framing.target;
    if (vec3_distance(camera->position, camera->target) == 0.0f)
        camera->target.z -= max_float(1.0f, fabsf(camera->target.z));
    return true;
}

bool read_camera(const SceneFile *file, const Json *section, Error *err)
{
    Scene *scene = file->builder->scene;
    Camera *camera = &scene->camera;
    if (!read_section(file, section, &CAMERA_SECTION, camera, err) ||
        !place_camera(file, section, err))
        return false;
    if (camera->near == 0.0f)
        camera->near = framing_near_plane(scene);
    return check_camera(section, camera, err);
}

bool read_camera_changes(const SceneFile *file, Camera *camera, const Json *changes, Error *err)
{
    if (!changes)
        return true;
    if (json_get(changes, "position") || json_get(changes, "target") || json_get(changes, "keys")) {
        free(camera->track.keys);
        camera->track = (Track){0};
        camera->attachment = (Attachment){0};
    }
    const unsigned fixed = (json_get(changes, "fov") ? 1u << KEY_FOV : 0) |
                           (json_get(changes, "up") ? 1u << KEY_UP : 0);
    for (size_t i = 0; i < camera->track.count; i++)
        camera->track.keys[i].fields &= ~fixed;
    return read_section(file, changes, &NAMED_CAMERA_SECTION, camera, err) &&
           check_camera(changes, camera, err);
}

bool camera_change(Camera *camera, const Json *changes, Error *err)
{
    return read_camera_changes(NULL, camera, changes, err);
}

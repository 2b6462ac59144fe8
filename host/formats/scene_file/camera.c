#include "base/text.h"
#include "formats/framing/framing.h"
#include "formats/scene_file/scene_file.h"
#include "formats/scene_file/sections.h"

const char *const TONE_MAP_NAMES[] = {"filmic", "none", NULL};

static bool read_exposure(const Json *value, Camera *camera, Error *err)
{
    if (!value || value->type != JSON_STRING)
        return json_float(value, -MAX_EXPOSURE_STOPS, MAX_EXPOSURE_STOPS, &camera->exposure, err);
    camera->auto_exposure = text_find_name(value->text, (const char *[]){"auto", NULL}) == 0;
    return camera->auto_exposure ||
           json_error(value, err, "expected a number of stops or \"auto\", found \"%.60s\"",
                      value->text);
}

static bool place_camera(const SceneFile *file, const Json *section, Error *err)
{
    Scene *scene = file->builder->scene;
    Camera *camera = &scene->camera;
    const Json *position = json_get(section, "position"), *target = json_get(section, "target");
    if (position && target)
        return vec3_distance(camera->position, camera->target) > 0.0f ||
               json_error(target, err, "the target is the camera's own position");
    Framing framing;
    if (!framing_find(scene, camera->fov, &framing, err))
        return false;
    if (!position)
        camera->position = framing.position;
    if (!position && !file->sets_shadow_distance)
        scene->lighting.shadow_distance =
            clamp_float(framing_shadow_distance(&framing, camera), scene->lighting.shadow_distance,
                        (float)MAX_COORDINATE);
    if (!target)
        camera->target = position ? bounds_centre(framing.subject) : framing.target;
    if (vec3_distance(camera->position, camera->target) == 0.0f)
        camera->target.z -= max_float(1.0f, fabsf(camera->target.z));
    return true;
}

static bool read_values(const Json *section, bool may_have_name, Camera *camera, Error *err)
{
    const Json *exposure = NULL, *keys = NULL;
    const char *unused;
    const JsonField fields[] = {
        FIELD_POINT("position", &camera->position),
        FIELD_POINT("target", &camera->target),
        FIELD_POINT("up", &camera->up),
        FIELD_FOV("fov", &camera->fov),
        FIELD_LENGTH("orthographic_size", &camera->orthographic_size),
        FIELD_POSITIVE("near", &camera->near),
        FIELD_POSITIVE("far", &camera->far),
        FIELD_VALUE("exposure", &exposure),
        FIELD_CHOICE("tone_map", &camera->tone_map, TONE_MAP_NAMES),
        FIELD_VALUE("keys", &keys),
        FIELD_TEXT("name", &unused),
    };
    const unsigned animated = 1u << KEY_POSITION | 1u << KEY_TARGET | 1u << KEY_UP | 1u << KEY_FOV;
    return json_fields(section, fields, COUNT_OF(fields) - !may_have_name, err) &&
           check_direction(json_get(section, "up"), camera->up, err) &&
           read_exposure(exposure, camera, err) && read_track(keys, animated, &camera->track, err);
}

bool read_camera(const SceneFile *file, const Json *section, Error *err)
{
    Scene *scene = file->builder->scene;
    Camera *camera = &scene->camera;
    if (!read_values(section, false, camera, err) || !place_camera(file, section, err))
        return false;
    if (camera->near == 0.0f)
        camera->near = framing_near_plane(scene);
    return camera->near < camera->far ||
           json_error(json_get(section, "far"), err, "\"far\" must be beyond \"near\"");
}

bool camera_change(Camera *camera, const Json *changes, Error *err)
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
    if (json_get(changes, "exposure")) {
        camera->exposure = 0.0f;
        camera->auto_exposure = false;
    }
    return read_values(changes, true, camera, err) &&
           (vec3_distance(camera->position, camera->target) > 0.0f ||
            json_error(changes, err, "the target is the camera's own position")) &&
           (camera->near < camera->far ||
            json_error(changes, err, "\"far\" must be beyond \"near\""));
}

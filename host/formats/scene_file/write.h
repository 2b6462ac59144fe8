/* Writes sections of a scene file, so that they read back as they are. */
#pragma once

#include "base/json_writer.h"
#include "scene/scene.h"

/* "version", "camera", "lighting" and "bake". `sky_name` is the file of the sky's image, if any. */
void scene_write_settings(JsonWriter *json, const Scene *scene, const char *sky_name);

void scene_write_camera(JsonWriter *json, const Camera *camera);
void scene_write_lighting(JsonWriter *json, const Lighting *lighting, const char *sky_name);

/* One item of "lights". */
void scene_write_light(JsonWriter *json, const Light *light);

/* "keys", unless there are none. */
void scene_write_track(JsonWriter *json, const Track *track);

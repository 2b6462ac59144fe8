/* Writes sections of a scene file, so that they read back as they are. */
#pragma once

#include "base/json_writer.h"
#include "base/staged_folder.h"
#include "scene/sections.h"

/* The images of floats, under the names that written sections give them. A trial only checks that
 * they would replace nothing. */
bool scene_write_images(const Scene *scene, StagedFolder *folder, bool is_trial, Error *err);
/* Whether it could be one of those. */
bool scene_is_image_file_name(const char *name);

/* The fields that have members, into the open object. Textures are left to a glTF. */
void scene_write_fields(JsonWriter *json, const Scene *scene, const Section *section,
                        const void *record);
/* One of them. */
void scene_write_field(JsonWriter *json, const Scene *scene, const Field *field,
                       const void *record);
/* The same as an object. `key` is NULL inside a list. */
void scene_write_section(JsonWriter *json, const char *key, const Scene *scene,
                         const Section *section, const void *record);
/* "version", "camera", "lighting", "bake" and "reflection_probes". */
void scene_write_settings(JsonWriter *json, const Scene *scene);
/* An item of "lights". */
void scene_write_light(JsonWriter *json, const Scene *scene, const Light *light);

#include "formats/scene_file/write.h"

#include "formats/coordinates.h"
#include "formats/image_write.h"

#include <fnmatch.h>
#include <stdio.h>

#define SKY_FILE "sky.exr"

typedef struct {
    char text[32];
} FileName;

static FileName image_file_name(const Scene *scene, int image)
{
    FileName name = {SKY_FILE};
    if (image != scene->lighting.sky.image)
        snprintf(name.text, sizeof name.text, "image-%d.exr", image);
    return name;
}

bool scene_is_image_file_name(const char *name)
{
    return fnmatch(SKY_FILE, name, 0) == 0 || fnmatch("image-[0-9]*.exr", name, 0) == 0;
}

static bool is_generated(const Scene *scene, int image)
{
    return image == scene->lighting.sky.image && scene->lighting.sky.type != SKY_IMAGE;
}

bool scene_write_images(const Scene *scene, StagedFolder *folder, bool is_trial, Error *err)
{
    for (size_t i = 0; i < scene->image_count; i++) {
        const FloatImage *image = &scene->images[i].floats;
        if (!image->rgb || is_generated(scene, (int)i))
            continue;
        const char *path =
            staged_folder_add(folder, err, "%s", image_file_name(scene, (int)i).text);
        if (!path || !(is_trial || image_write_linear(path, image, err)))
            return false;
    }
    return true;
}

static void write_track(JsonWriter *json, const Scene *scene, const Field *keys, const Track *track)
{
    json_begin_array(json, keys->name);
    for (const Key *key = track->keys; key < track->keys + track->count; key++) {
        json_begin_object(json, NULL);
        FOR_FIELDS (field, keys->section)
            if (field->is_required || key->fields & key_field_bit(field))
                scene_write_field(json, scene, field, key);
        json_end_object(json);
    }
    json_end_array(json);
}

static void write_points(JsonWriter *json, const char *key, Vec3 origin, const Vec3 *points,
                         size_t count)
{
    json_begin_array(json, key);
    for (size_t i = 0; i < count; i++)
        json_write_position(json, NULL, origin, points[i]);
    json_end_array(json);
}

void scene_write_field(JsonWriter *json, const Scene *scene, const Field *field, const void *record)
{
    if (field->size == 0 || (field_default_is_unstated(field) && field_is_default(field, record)))
        return;
    const char *key = field->name;
    const void *member = field_in(field, record), *companion = field_companion(field, record);
    switch (field->type) {
    case TYPE_BOOL:
        json_write_bool(json, key, *(const bool *)member);
        break;
    case TYPE_WHOLE:
        json_write_integer(json, key, (int64_t)field_number(field, record, 0));
        break;
    case TYPE_CHOICE:
        json_write_text(json, key, field->names[(size_t)field_number(field, record, 0)]);
        break;
    case TYPE_NUMBERS:
        if (field->companion && *(const bool *)companion)
            json_write_text(json, key, "auto");
        else if (field->is_position)
            json_write_position(json, key, scene->origin, vec3_load(member));
        else if (field_number_count(field) == 1)
            json_write_float(json, key, *(const float *)member);
        else
            json_write_floats(json, key, member, field_number_count(field));
        break;
    case TYPE_LIGHT:
        json_write_text(json, key, scene->lights[*(const int *)member].name);
        break;
    case TYPE_IMAGE:
        if (!is_generated(scene, *(const int *)member))
            json_write_text(json, key, image_file_name(scene, *(const int *)member).text);
        break;
    case TYPE_POINTS:
        write_points(json, key, scene->origin, *(Vec3 *const *)member, *(const size_t *)companion);
        break;
    case TYPE_KEYS:
        write_track(json, scene, field, member);
        break;
    case TYPE_SECTION:
        scene_write_section(json, key, scene, field->section, member);
        break;
    default:
        break;
    }
}

void scene_write_fields(JsonWriter *json, const Scene *scene, const Section *section,
                        const void *record)
{
    /* Most of a sky's keys belong to another type. */
    FOR_FIELDS (field, section)
        if (section != &SKY_SECTION || !field_is_default(field, record) || field->is_version_1 ||
            (field->default_varies && scene->lighting.sky.type != SKY_IMAGE))
            scene_write_field(json, scene, field, record);
}

void scene_write_section(JsonWriter *json, const char *key, const Scene *scene,
                         const Section *section, const void *record)
{
    json_begin_object(json, key);
    scene_write_fields(json, scene, section, record);
    json_end_object(json);
}

static void write_reflection_probes(JsonWriter *json, const Scene *scene)
{
    json_begin_array(json, "reflection_probes");
    for (size_t i = 0; i < scene->reflection_probe_count; i++) {
        const ReflectionProbe *probe = &scene->reflection_probes[i];
        json_begin_object(json, NULL);
        if (probe->name)
            json_write_text(json, "name", probe->name);
        scene_write_fields(json, scene, &REFLECTION_PROBE_SECTION, probe);
        json_end_object(json);
    }
    json_end_array(json);
}

void scene_write_settings(JsonWriter *json, const Scene *scene)
{
    json_write_integer(json, "version", SCENE_FILE_VERSION);
    scene_write_section(json, "camera", scene, &CAMERA_SECTION, &scene->camera);
    scene_write_section(json, "lighting", scene, &LIGHTING_SECTION, &scene->lighting);
    scene_write_section(json, "bake", scene, &BAKE_SECTION, &scene->bake);
    if (scene->reflection_probe_count > 0)
        write_reflection_probes(json, scene);
}

void scene_write_light(JsonWriter *json, const Scene *scene, const Light *light)
{
    json_begin_object(json, NULL);
    json_write_text(json, "name", light->name);
    scene_write_fields(json, scene, &LIGHT_SECTION, light);
    json_end_object(json);
}
